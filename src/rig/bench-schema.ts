import * as z from "zod";

const MAX_RELAYS = 32;
const HEX_BYTES = /^[\s,]*((0[xX])?[0-9a-fA-F]{2}[\s,]*)+$/;

const name = z.string().min(1).max(100);
const position = z.number().min(-100_000).max(100_000);
const relays = z.array(z.int().min(1).max(MAX_RELAYS)).max(MAX_RELAYS);
const hex = z.string().max(1000).regex(HEX_BYTES, 'Write pairs of hex digits in quotes, such as "A0 01 0D".');

const link = (baudRate: number) => ({
  name: name.describe("What the knob and the actions call this controller."),
  port: z.string().min(1).describe("Such as /dev/ttyUSB0 or COM3; `ambirig devices` lists them."),
  baudRate: z.int().min(50).max(4_000_000).default(baudRate).describe("Bits per second."),
  timeoutSeconds: z.number().min(0.05).max(600).default(5).describe("The longest wait for a reply."),
});

const relayBoard = {
  ...link(9600),
  relayCount: z.int().min(1).max(MAX_RELAYS).describe("How many relays the board has."),
  safeOn: relays.default([]).describe("Relays, from 1, that are on in the safe state. The others are off."),
};

const controller = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("grbl").describe("A GRBL 1.1 stepper controller."), ...link(115_200) }),
  z.strictObject({ type: z.literal("lcus").describe("An LCUS USB relay board."), ...relayBoard }),
  z.strictObject({ type: z.literal("numato").describe("A Numato USB relay board."), ...relayBoard }),
  z.strictObject({
    type: z.literal("plain").describe("A device that takes text or hex commands."),
    ...link(9600),
    lineEnding: z.enum(["cr", "lf", "crlf", "none"]).default("cr").describe("Sent after each text command."),
    dataBits: z.literal([7, 8]).default(8).describe("Data bits per character."),
    parity: z.enum(["none", "even", "odd"]).default("none").describe("The parity bit."),
    stopBits: z.literal([1, 2]).default(1).describe("Stop bits per character."),
    errorReply: z.string().min(1).optional().describe("Text by which the device refuses a command."),
  }),
]);

const action = z.strictObject({
  controller: name.describe("The name of a relay board or a plain controller."),
  on: relays.optional().describe("Relays to switch on, counted from 1."),
  off: relays.optional().describe("Relays to switch off, counted from 1."),
  send: z.string().min(1).max(1000).optional().describe("A text command."),
  sendHex: hex.optional().describe("A command as hex bytes."),
  expect: z.string().min(1).max(1000).optional().describe("Text that the reply must hold."),
  expectHex: hex.optional().describe("Hex bytes that the reply must hold."),
  waitSeconds: z.number().min(0).max(600).optional().describe("Time to settle afterwards."),
});

const actions = z.array(action).max(100);

const knob = z.strictObject({
  min: position.describe("The position at one end of the travel; fully counter-clockwise when simulated."),
  max: position.describe("The position at the other end. A motor never leaves min to max."),
  controller: name.optional().describe("The GRBL controller that turns the knob."),
  axis: z.enum(["X", "Y", "Z"]).default("X").describe("The motor's axis."),
  feedPerMinute: z.number().min(0.1).max(1e6).default(600).describe("The motor's speed, in positions."),
  backlash: z
    .number()
    .min(0)
    .optional()
    .describe("How far below a position the motor starts its approach. Default: 5 % of the travel."),
  homing: z
    .enum(["operator", "switch", "switch-at-max", "none"])
    .default("operator")
    .describe(
      "How the motor finds its place: a person turns it to min, a limit switch at min or max, or it stands at min.",
    ),
});

const setting = z.strictObject({
  name: name.describe("The name in prompts and in the report."),
  position: position.optional().describe("The knob's position, in the units of its dial or its motor."),
  nfc: z.boolean().optional().describe("The NFC switch. With `actions`, they must be what sets it."),
  instruction: z.string().min(1).max(1000).optional().describe("Something that a person must do."),
  actions: actions.default([]).describe("Relays and commands that make this setting."),
});

const group = z.strictObject({
  outputGroup: z.int().min(1).optional().describe("The group of components that this cables."),
  inputGroup: z.int().min(1).optional().describe("The group of speakers or chain channels that this cables."),
  position: position.optional().describe("Where the motor under `knob` takes this group's microphones."),
  actions: actions.describe("Relays and commands that cable the group; [] for none."),
});

const patch = z.strictObject({
  actions: actions.min(1).describe("Relays and commands that replace the decoder with this pass's cables."),
});

/** The top-level rig keys for everything at the bench besides audio. */
export const benchShape = {
  controllers: z.array(controller).max(16).default([]).describe("Devices on serial ports."),
  knob: knob.optional().describe("The layout knob's travel, and the motor that turns it."),
  settings: z.array(setting).max(200).default([]).describe("What `ambirig scan` measures, in order."),
  groups: z.array(group).max(128).default([]).describe("How controllers cable each group."),
  patches: z.array(patch).max(64).default([]).describe("How controllers make each calibration pass."),
  unpatch: actions.default([]).describe("Commands that put the decoder back. Relays go back by themselves."),
};

export type BenchConfig = z.output<z.ZodObject<typeof benchShape>>;
export type ControllerConfig = z.output<typeof controller>;
export type RelayBoardConfig = Extract<ControllerConfig, { type: "lcus" | "numato" }>;
export type PlainConfig = Extract<ControllerConfig, { type: "plain" }>;
export type KnobConfig = z.output<typeof knob>;
export type Setting = z.output<typeof setting>;
export type Action = z.output<typeof action>;

type KeyPath = (string | number)[];

interface Problem {
  path: KeyPath;
  message: string;
}

/** What the schema cannot see key by key. Paths start at the top of the rig file. */
export function checkBench(bench: BenchConfig): Problem[] {
  const lists = (["settings", "groups", "patches"] as const).flatMap((key) =>
    bench[key].map(({ actions }, i) => ({ path: [key, i, "actions"], actions })),
  );
  return [
    ...repeats(bench.controllers, "controllers", "name"),
    ...repeats(bench.controllers, "controllers", "port"),
    ...repeats(bench.settings, "settings", "name"),
    ...bench.controllers.flatMap((board, i) =>
      "safeOn" in board ? missingRelays(board, board.safeOn, ["controllers", i, "safeOn"]) : [],
    ),
    ...knobProblems(bench),
    ...bench.groups.flatMap(({ outputGroup, inputGroup, position: at }, i) => [
      ...problemIf(!outputGroup && !inputGroup, ["groups", i], "Give inputGroup, outputGroup or both."),
      ...problemIf(
        at !== undefined && bench.knob?.controller === undefined,
        ["groups", i, "position"],
        "No motor can go there. Add knob, with its controller, min and max.",
      ),
    ]),
    ...[...lists, { path: ["unpatch"], actions: bench.unpatch }].flatMap(({ path, actions }) =>
      actions.flatMap((step, i) => actionProblems(bench, step, [...path, i])),
    ),
  ];
}

const problemIf = (wrong: boolean, path: KeyPath, message: string): Problem[] =>
  wrong ? [{ path, message }] : [];

function repeats<Key extends string>(items: Record<Key, string>[], list: string, key: Key): Problem[] {
  const values = items.map((item) => item[key].toLowerCase());
  return values.flatMap((value, i) =>
    problemIf(
      values.indexOf(value) < i,
      [list, i, key],
      `Two ${list} have the ${key} "${items[i][key]}". Give each its own.`,
    ),
  );
}

/** Names match in any letter case. */
export function controllerNamed(bench: BenchConfig, wanted: string): ControllerConfig | undefined {
  return bench.controllers.find((candidate) => candidate.name.toLowerCase() === wanted.toLowerCase());
}

function unknownController(bench: BenchConfig, wanted: string): string {
  const names = bench.controllers.map((known) => `"${known.name}"`).join(", ");
  return `No controller is named "${wanted}". ${names ? `Use one of ${names}.` : "Add it under controllers."}`;
}

function knobProblems(bench: BenchConfig): Problem[] {
  if (!bench.knob) return [];
  const { min, max, backlash = 0, controller: motor } = bench.knob;
  if (max <= min) return [{ path: ["knob", "max"], message: `It is ${max}. Make it more than min, ${min}.` }];
  const type = motor === undefined ? "grbl" : controllerNamed(bench, motor)?.type;
  return [
    ...problemIf(
      type !== "grbl",
      ["knob", "controller"],
      type ? `"${motor}" has type ${type}. Name a grbl controller.` : unknownController(bench, motor ?? ""),
    ),
    ...problemIf(
      backlash > (max - min) / 2,
      ["knob", "backlash"],
      `${backlash} is more than half the travel, ${min} to ${max}. Give it in the same units as min and max.`,
    ),
    ...(["settings", "groups"] as const).flatMap((key) =>
      bench[key].flatMap(({ position: at = min }, i) =>
        problemIf(
          at < min || at > max,
          [key, i, "position"],
          `${at} is beyond the knob's travel. Use ${min} to ${max}, or change knob.min and knob.max.`,
        ),
      ),
    ),
  ];
}

function missingRelays(board: RelayBoardConfig, numbers: number[], path: KeyPath): Problem[] {
  return problemIf(
    numbers.some((relay) => relay > board.relayCount),
    path,
    `"${board.name}" has no relay ${Math.max(...numbers)}. Use 1 to ${board.relayCount}, or raise its relayCount.`,
  );
}

function actionProblems(bench: BenchConfig, step: Action, path: KeyPath): Problem[] {
  const target = controllerNamed(bench, step.controller);
  if (!target) return [{ path: [...path, "controller"], message: unknownController(bench, step.controller) }];
  const given = (...keys: (keyof Action)[]): number => keys.filter((key) => step[key] !== undefined).length;
  const subject = `"${target.name}" has type ${target.type}.`;
  if (target.type === "grbl") return [{ path, message: `${subject} Move it with a setting's position.` }];
  if (target.type === "plain") {
    return problemIf(
      given("on", "off") > 0 || given("send", "sendHex") !== 1 || given("expect", "expectHex") > 1,
      path,
      `${subject} Give either send or sendHex, at most one of expect and expectHex, and no relays.`,
    );
  }
  const { on = [], off = [] } = step;
  const both = on.find((relay) => off.includes(relay));
  return [
    ...problemIf(
      given("on", "off") === 0 || given("send", "sendHex", "expect", "expectHex") > 0,
      path,
      `${subject} List relays under on or off, and give no command.`,
    ),
    ...problemIf(both !== undefined, path, `Relay ${both} is both on and off. Keep one.`),
    ...missingRelays(target, on, [...path, "on"]),
    ...missingRelays(target, off, [...path, "off"]),
  ];
}
