import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { SerialPort } from "serialport";
import { onTestFinished, vi } from "vitest";
import { seededRandom } from "../../src/dsp/random.js";
import { scratchFolder } from "./scratch.js";

/** A socat pty pair. `path` is the rig's end, and `port` the device's. */
async function ptyPair() {
  const folder = scratchFolder();
  const [path, devicePath] = ["host", "device"].map((name) => join(folder, name));
  const ends = [path, devicePath].map((link) => `pty,raw,echo=0,link=${link}`);
  const socat = spawn("socat", ["-d", "-d", ...ends], { stdio: ["ignore", "ignore", "pipe"] });
  const gone = once(socat, "close");
  let said = "";
  await new Promise((resolve) =>
    socat.stderr.on("data", (text) => (said += text).includes("starting data transfer") && resolve()),
  );
  const port = new SerialPort({ path: devicePath, baudRate: 9600 });
  await once(port, "open");
  port.on("error", () => {});
  async function unplug() {
    if (port.isOpen) await new Promise((resolve) => port.close(resolve));
    socat.kill();
    await gone;
  }
  return { path, port, unplug };
}

let newPair = ptyPair;

/** For the rest of this test, emulators are reached through memory, which needs no socat and cannot fail. */
export function cablesInMemory() {
  const hosts = new Map();
  const open = vi.spyOn(SerialPort.binding, "open").mockImplementation(async ({ path }) => hosts.get(path));
  onTestFinished(() => (open.mockRestore(), void (newPair = ptyPair)));
  newPair = () => {
    const replies = new PassThrough();
    const port = Object.assign(new EventEmitter(), { isOpen: true, write: (bytes) => replies.write(bytes) });
    const host = {
      isOpen: true,
      write: async (bytes) => void port.emit("data", bytes),
      async read(buffer, offset) {
        let bytes;
        while (!(bytes = replies.read(1))) await once(replies, "readable");
        return { buffer, bytesRead: bytes.copy(buffer, offset) };
      },
      drain: async () => {},
      close: async () => void (host.isOpen = false),
    };
    const path = `memory${hosts.size}`;
    hosts.set(path, host);
    return { path, port, unplug: () => void (port.isOpen = false) };
  };
}

/**
 * A cable that lasts as long as the test. `path` is the rig's end. `onByte` is the device: it
 * gets one character at a time, and its replies arrive in pieces of 1 to 4 bytes.
 */
async function serialCable(onByte) {
  const { path, port, unplug } = await newPair();
  const random = seededRandom(1);
  let outgoing = Promise.resolve();
  const cable = {
    path,
    /** Every byte that the device has received. */
    heard: "",
    /** While true, the device hears and does nothing. */
    deaf: false,
    /** Resolves once all of it has been written. */
    say: (text) =>
      (outgoing = outgoing.then(async () => {
        for (let at = 0; at < text.length && port.isOpen; await sleep(1)) {
          const piece = text.slice(at, (at += 1 + Math.floor(4 * random.uniform())));
          port.write(Buffer.from(piece, "latin1"));
        }
      })),
    unplug,
  };
  port.on("data", (data) => {
    for (const byte of data.toString("latin1")) {
      cable.heard += byte;
      if (!cable.deaf) onByte(byte);
    }
  });
  onTestFinished(cable.unplug);
  return cable;
}

/**
 * GRBL 1.1, whose X motor turns a knob through a coupling with `play`. The shaft starts at `shaft`, and
 * its limit switch is at `switchAt`. A move is acknowledged at once and happens `moveMs` later, or without
 * that when the feed and the top speed allow. `settings` replace the stock ones.
 */
export async function grblEmulator({
  onKnob = () => {},
  play = 0,
  homing = false,
  shaft = 0,
  switchAt = 0,
  moveMs = 20,
  settings: changed = {},
} = {}) {
  const settings = {
    22: Number(homing),
    23: 0,
    24: 25,
    25: 500,
    27: 1,
    110: 500,
    120: 10,
    130: 200,
    ...changed,
  };
  let line = "";
  let locked = homing;
  let poweredAt = shaft;
  let offset, held, feed, motion;
  let lines = Promise.resolve();
  const cable = await serialCable((byte) => {
    if (byte === "\x18") grbl.restart({ soft: true });
    else if (byte === "!") held = true;
    else if (byte === "?") cable.say(`<Idle|MPos:${(shaft - poweredAt).toFixed(3)},0.000,0.000|FS:0,0>\r\n`);
    else if (byte !== "\n" && byte !== "\r") line += byte;
    else {
      const whole = line;
      line = "";
      grbl.lines.push(whole);
      lines = lines.then(() => grbl.intercept?.(whole) || execute(whole));
    }
  });
  const turnTo = (to) => {
    grbl.shafts.push((shaft = to));
    grbl.knob = Math.min(shaft, Math.max(shaft - play, grbl.knob));
    onKnob(grbl.knob);
  };
  async function execute(text) {
    const word = (letter) => Number(new RegExp(`${letter}(-?[\\d.]+)`).exec(text)?.[1]);
    if (text === "$$")
      await cable.say(
        Object.entries(settings)
          .map(([key, value]) => `$${key}=${value}\r\n`)
          .join(""),
      );
    else if (text === "$X") {
      if (locked) await cable.say("[MSG:Caution: Unlocked]\r\n");
      locked = false;
    } else if (text === "$H") {
      if (!homing) return cable.say("error:5\r\n");
      await sleep(moveMs);
      // It searches upwards unless $23 says otherwise, over one and a half times $130.
      const end = shaft + (settings[23] & 1 ? -1.5 : 1.5) * settings[130];
      const found = (switchAt - shaft) * (switchAt - end) <= 0;
      turnTo(found ? switchAt : end);
      if (!found) return cable.say("ALARM:9\r\n");
      locked = false;
    } else if (locked && text !== "") return cable.say("error:9\r\n");
    else if (text.startsWith("G92 X")) offset = shaft - word("X");
    else if (text.startsWith("G4 P")) await motion;
    else if (text.startsWith("G1 X")) {
      if (!(feed = word("F") || feed)) return cable.say("error:22\r\n");
      const ms = moveMs ?? (60_000 * Math.abs(offset + word("X") - shaft)) / Math.min(feed, settings[110]);
      grbl.moving = true;
      motion = motion
        .then(() => sleep(ms, null, { ref: false }))
        .then(() => held || turnTo(offset + word("X")))
        .then(() => (grbl.moving = false));
    } else if (!/^((G21|G90|G94) ?)*$/.test(text)) return cable.say("error:20\r\n");
    return cable.say("ok\r\n");
  }
  const grbl = Object.assign(cable, {
    knob: shaft,
    /** Every place where the motor has stopped. */
    shafts: [],
    lines: [],
    /** Return something true to take a line away from the firmware. */
    intercept: undefined,
    /** A reset in motion loses the position, and locks the board. */
    moving: false,
    restart({ soft = false } = {}) {
      const alarm = soft && grbl.moving ? "ALARM:3\r\n" : "";
      if (!soft) poweredAt = shaft;
      locked = soft ? locked || grbl.moving : homing;
      [offset, held, feed, motion, line, grbl.moving] = [shaft, false, 0, Promise.resolve(), "", false];
      const unlock = locked ? "[MSG:'$H'|'$X' to unlock]\r\n" : "";
      return cable.say(`${alarm}\x00\xf8\r\nGrbl 1.1h ['$' for help]\r\n${unlock}`);
    },
  });
  return grbl;
}

/** `on` is the set of relays that are on, from 1; `history` has it, sorted, after every change. */
function relayBank(onChange, initiallyOn) {
  const bank = { on: new Set(initiallyOn), history: [] };
  const set = (relay, on) => {
    if (bank.on.has(relay) === on) return;
    bank.on[on ? "add" : "delete"](relay);
    bank.history.push([...bank.on].sort((a, b) => a - b));
    onChange(bank.on);
  };
  return { bank, set };
}

/** An LCUS board, which ignores a frame whose sum is wrong. A four-relay one `answers` 0xFF, in "text" or "bytes". */
export async function lcusEmulator({ onChange = () => {}, initiallyOn = [], stuck = [], answers } = {}) {
  const { bank, set } = relayBank(onChange, initiallyOn);
  let frame = [];
  const cable = await serialCable((byte) => {
    if (answers && frame.length === 0 && byte === "\xff") {
      const text = (relay) => `CH${relay}: ${bank.on.has(relay) ? "ON " : "OFF"}\r\n`;
      const bytes = (relay) => (bank.on.has(relay) ? "\x01" : "\x00");
      return cable.say([1, 2, 3, 4].map({ text, bytes }[answers]).join(""));
    }
    if (frame.length > 0 || byte === "\xa0") frame.push(byte.charCodeAt(0));
    if (frame.length < 4) return;
    const [start, relay, state, sum] = frame;
    frame = [];
    if (sum === (start + relay + state) % 256 && !stuck.includes(relay)) set(relay, state === 1);
  });
  return Object.assign(cable, bank, { restart: () => [...bank.on].forEach((relay) => set(relay, false)) });
}

/** A Numato board: it echoes, prompts, reads one character of a relay's number, and never complains. */
export async function numatoEmulator({ onChange = () => {}, initiallyOn = [], stuck = [] } = {}) {
  const { bank, set } = relayBank(onChange, initiallyOn);
  let line = "rel";
  const cable = await serialCable((byte) => {
    if (byte !== "\r") {
      line += byte;
      return cable.say(byte);
    }
    const [, verb, digit] = /^relay (on|off|read) ([0-9A-V])/.exec(line) ?? [];
    const relay = parseInt(digit, 36) + 1;
    line = "";
    if (verb === "read") return cable.say(`\n\r${bank.on.has(relay) ? "on" : "off"}\n\r>`);
    if (verb && !stuck.includes(relay)) set(relay, verb === "on");
    return cable.say("\n\r>");
  });
  return Object.assign(cable, bank, { restart: () => [...bank.on].forEach((relay) => set(relay, false)) });
}

/** The cables that these relays make, as docs/serial.md draws them. With none, the decoder is in circuit. */
export const relayCables = (on) =>
  [1, on.has(5) ? 1 : 2, on.has(6) ? 2 : 3, 3]
    .map((output, i) => ({ output, input: i + 1 }))
    .filter(({ input }) => on.has(input));

/** A device that gives `answer(command)` once a command ends in `end`, after an echo if `echo` is set. */
export async function plainEmulator(answer, { end = "\r", echo = false } = {}) {
  let command = "";
  const cable = await serialCable((byte) => {
    if (echo) cable.say(byte);
    if (!(command += byte).endsWith(end)) return;
    cable.say(answer(command.slice(0, -end.length)) ?? "");
    command = "";
  });
  return cable;
}
