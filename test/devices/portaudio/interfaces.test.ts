import { expect, it } from "vitest";
import { interfaceNamed, interfacesOf } from "../../../src/devices/portaudio/interfaces.js";

const listed = (rows) =>
  rows.map(([name, hostApi, outputCount, inputCount]) => ({
    name,
    hostApi,
    outputCount,
    inputCount,
    defaultSampleRate: 44100,
  }));

it("offers a Windows interface once, with its halves joined", () => {
  const devices = listed([
    ["Speakers (UMC404)", "MME", 4, 0],
    ["Line (UMC404)", "MME", 0, 2],
    ["Speakers (UMC404)", "Windows WASAPI", 4, 0],
    ["Line (UMC404)", "Windows WASAPI", 0, 4],
    ["Monitor (HDMI)", "Windows WASAPI", 2, 0],
  ]);
  const umc = {
    device: "Speakers (UMC404)",
    hostApi: "Windows WASAPI",
    outputs: 4,
    inputs: 4,
    sampleRate: 44100,
  };
  expect(interfacesOf(devices)).toEqual([umc, expect.objectContaining({ outputs: 2, inputs: 0 })]);
  expect([interfaceNamed(devices, { device: "umc" }), interfaceNamed(devices, { device: "Motu" })]).toEqual([
    umc,
    undefined,
  ]);
});

it("leaves ALSA's card number out of a name, unless two would then be alike", () => {
  const devices = listed(
    ["A: USB (hw:1,0)", "B: USB (hw:2,0)", "B: USB (hw:3,0)"].map((name) => [name, "ALSA", 2, 2]),
  );
  expect(interfacesOf(devices).map(({ device }) => device)).toEqual([
    "A: USB",
    "B: USB (hw:2,0)",
    "B: USB (hw:3,0)",
  ]);
});
