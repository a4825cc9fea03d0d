import { describe, expect, it } from "vitest";
import { openBench } from "../../../src/devices/bench/open-bench.js";
import { rigFrom } from "../../support/rigs.js";
import { plainEmulator } from "../../support/serial.js";
import { missing } from "../../support/tools.js";

async function run({ path }, actions, keys) {
  const rig = rigFrom({
    controllers: [{ name: "unit", type: "plain", port: path, timeoutSeconds: 60, ...keys }],
    settings: [{ name: "Preset", actions: actions.map((action) => ({ controller: "unit", ...action })) }],
  });
  const bench = await openBench(rig);
  try {
    await bench.applySetting(rig.bench.settings[0]);
    return bench.log().join("\n");
  } finally {
    await bench.close();
  }
}

describe.skipIf(missing({ socat: "socat" }))("plain commands", () => {
  it("sends text with its line ending, and waits for each reply", async () => {
    const unit = await plainEmulator((command) => `${command.length} DONE\r\n`, { end: "\r\n", echo: true });
    const actions = [
      { send: "PRESET 2", expect: "8 DONE" },
      { send: "NFC ON", expect: "6 DONE" },
    ];
    expect(await run(unit, actions, { lineEnding: "crlf" })).toContain("6 DONE");
    expect(unit.heard).toBe("PRESET 2\r\nNFC ON\r\n");
  });

  it("sends hex as it is", async () => {
    const unit = await plainEmulator(() => "\x00\xff\x06", { end: "\x03" });
    const log = await run(unit, [{ sendHex: "02 a0,0x0D 03", expectHex: "FF06" }]);
    expect(unit.heard).toBe("\x02\xa0\x0d\x03");
    expect(log).toContain("< 00 FF 06");
  });

  it("does not take the echo for the reply", async () => {
    const unit = await plainEmulator(() => "what?", { echo: true });
    await expect(
      run(unit, [{ send: "ON NFC NOW", expect: "ON" }], { timeoutSeconds: 2 }),
    ).rejects.toMatchObject({
      code: "serial-timeout",
      message: expect.stringContaining('did not answer "ON NFC NOW" with "ON" within 2 s'),
    });
  });

  it.each([
    ["is the echo", true, "", "P1"],
    ["ends as the command begins", false, "STOP", "STOP"],
  ])("accepts a reply that %s", async (_, echo, reply, expected) => {
    const unit = await plainEmulator(() => reply, { echo });
    expect(await run(unit, [{ send: "P1", expect: expected }], { timeoutSeconds: 2 })).toContain(
      `< "${expected}`,
    );
  });

  it("stops at an error reply", async () => {
    const unit = await plainEmulator(() => "ERR 7\r");
    const actions = [{ send: "A", expect: "OK" }, { send: "B" }];
    await expect(run(unit, actions, { errorReply: "ERR" })).rejects.toMatchObject({
      code: "serial-error",
      message: expect.stringContaining('refused "A" with "ERR'),
    });
    expect(unit.heard).toBe("A\r");
  });
});
