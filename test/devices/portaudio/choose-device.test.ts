import { describe, expect, it } from "vitest";
import { chooseDevices, deviceName } from "../../../src/devices/portaudio/choose-device.js";

const DEVICES = [
  ["default", "ALSA", 32, 32],
  ["rig", "ALSA", 4, 5],
  ["bigger rig", "ALSA", 16, 16],
  ["Speakers (UMC1820)", "MME", 2, 0],
  ["Line in (UMC1820)", "MME", 0, 2],
  ["Speakers (UMC1820)", "Windows WDM-KS", 8, 0],
  ["Line in (UMC1820)", "Windows WDM-KS", 0, 8],
].map(([name, hostApi, outputCount, inputCount]) => ({ name, hostApi, outputCount, inputCount }));

function choose(name, hostApi, devices = DEVICES, counts = { outputCount: 4, inputCount: 5 }) {
  const { output, input } = chooseDevices(devices, {
    outputDevice: name,
    inputDevice: name,
    hostApi,
    ...counts,
  });
  return [devices.indexOf(output), devices.indexOf(input)];
}

// As Windows lists a Behringer UMC404HD. MME cuts names off after 31 characters.
const UMC404 = ["MME", "Windows WASAPI"].flatMap((hostApi) =>
  [
    ["OUT 1-2 (2- BEHRINGER UMC 404HD 192k)", 2, 0],
    ["OUT 3-4 (2- BEHRINGER UMC 404HD 192k)", 2, 0],
    ["OUT 1-4 (2- BEHRINGER UMC 404HD 192k)", 4, 0],
    ["IN 1-4 (2- BEHRINGER UMC 404HD 192k)", 0, 4],
    ["OUT 1-4 (2- BEHRINGER UMC 404HD 192k) [Loopback]", 0, hostApi === "MME" ? 0 : 4],
    ["Microphone (Realtek(R) Audio)", 0, 4],
  ].map(([name, outputCount, inputCount]) => ({
    name: hostApi === "MME" ? name.slice(0, 31) : name,
    hostApi,
    outputCount,
    inputCount,
  })),
);
const FOUR = { outputCount: 4, inputCount: 4 };

describe("choosing a device", () => {
  it("takes a whole name before a part of one, in any case", () => {
    expect([choose("RIG"), choose("bigger")]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  it("finds the two halves of one interface under a host API", () => {
    expect(choose("umc", "wdm")).toEqual([5, 6]);
  });

  it("finds them by the name of either, under the most direct host API with enough channels", () => {
    for (const name of ["UMC1820", "Speakers (UMC1820)", "line in"]) expect(choose(name)).toEqual([5, 6]);
    for (const name of ["behringer", "OUT 1-4", "IN 1-4"])
      expect(choose(name, "", UMC404, FOUR)).toEqual([8, 9]);
    expect(choose("OUT 1-4", "MME", UMC404, FOUR)).toEqual([2, 3]);
  });

  it("never falls back to the default, and lists what there is", () => {
    expect(() => choose("Scarlett")).toThrow(/named "Scarlett".*\n {2}rig \(ALSA; 4 out, 5 in\)/s);
    expect(() => choose("rig", "ASIO")).toThrow(/under the host API "ASIO"/);
    expect(() => choose("rig", undefined, [])).toThrow(/No audio device was found at all/);
  });

  it("does not guess between several", () => {
    expect(() => choose("ig")).toThrow(/names 2 audio output devices.*hostApi.*rig.*bigger rig/s);
    expect(() => choose("404HD", "", UMC404, { outputCount: 2, inputCount: 2 })).toThrow(
      /names 3 audio output devices.*outputDevice and inputDevice.*OUT 1-2.*OUT 3-4/s,
    );
  });

  it("points to other host APIs when channels are short, and to inputDevice when there are none", () => {
    expect(() => choose("UMC1820", "MME")).toThrow(/has 2 output.*uses output 4.*host API/);
    const dac = [{ name: "DAC", hostApi: "ALSA", outputCount: 8, inputCount: 0 }];
    expect(() => choose("DAC", "", dac)).toThrow(/has 0 input.*outputDevice and inputDevice/);
  });

  it("names a card alike whatever number it got, and names both of a pair", () => {
    const [before, after] = [
      { name: "UMC1820: USB Audio (hw:1,0)" },
      { name: "UMC1820: USB Audio (hw:2,0)" },
    ];
    expect([deviceName(before, before), deviceName(after, after)]).toEqual(
      Array(2).fill("UMC1820: USB Audio"),
    );
    expect(deviceName({ name: "DAC" }, { name: "ADC" })).toBe("DAC → ADC");
  });
});
