import type { Context, Outcome } from "./shell/context.js";

/** Each command's file is loaded only when it runs. Its flags are whatever the table below declares. */
type LoadCommand = () => Promise<{
  run: (args: string[], flags: never, context: Context) => Outcome | Promise<Outcome>;
}>;

type Flag = [flag: string, description: string];

const OUT: Flag = ["--out <dir>", "a new or empty folder (default: a dated one in ./reports)"];
const STRICT: Flag = ["--strict", "exit with 1 unless the verdict is a pass and no finding is an error"];
const RESUME: Flag = ["--resume <run>", "go on from the finished takes of a run in groups"];
const LOUD: Flag = ["--allow-loud", "permit levels above -12 dBFS"];

interface CommandEntry {
  usage: string;
  summary: string;
  flags: Flag[];
  examples: string[];
  /** It opens devices, which Ctrl-C must close; any other command just ends. */
  plays?: boolean;
  load: LoadCommand;
}

export const COMMANDS: CommandEntry[] = [
  {
    usage: "demo",
    summary: "calibrate and measure the simulated unit; needs no hardware",
    flags: [OUT],
    examples: ["demo"],
    plays: true,
    load: () => import("./commands/demo.js"),
  },
  {
    usage: "init [file]",
    summary: "set up a rig file (default: rig.yaml), with questions on a terminal",
    flags: [
      ["--kind <kind>", "decoder (default) or chain; for the others, copy an example rig"],
      ["--microphone", "hear a chain through one microphone"],
      ["--device <name>", "the audio interface, as `ambirig devices` names it"],
      ["--input-device <name>", "the device that captures, if another one plays"],
      ["--host-api <name>", "such as JACK or ASIO"],
      ["--simulated", "for the simulated bench"],
      ["--outputs <n>", "how many outputs can be cabled (default: the device's)"],
      ["--inputs <n>", "how many inputs can be cabled (default: the device's)"],
      ["--sample-rate <hz>", "default: 48000, or the rate that the device is fixed at"],
      ["--format <format>", "what the decoder expects: fuma, ambix, n3d, uhj or stereo"],
      ["--order <n>", "the decoder's order (default: 1)"],
      ["--layout <preset|file>", "default: rectangle"],
      ["--reference <file>", "the decoder's own file, for its format, components and speakers"],
      ["--length <m>", "between a rectangle's front and back speakers"],
      ["--width <m>", "between its left and right speakers"],
      ["--distance <m>", "from the centre to each speaker (default: 2)"],
      ["--yes", "ask nothing, and take the defaults"],
    ],
    examples: [
      "init",
      "init room.yaml --kind chain",
      "init small.yaml --outputs 4 --inputs 4 --length 4 --width 3",
    ],
    load: () => import("./commands/init.js"),
  },
  {
    usage: "devices",
    summary: "list audio devices and serial ports",
    flags: [],
    examples: ["devices"],
    load: () => import("./commands/devices.js"),
  },
  {
    usage: "calibrate <rig>",
    summary: "measure the interface through plain cables: all passes on a terminal, else one",
    flags: [["--fresh", "start over instead of adding to the calibration"], LOUD],
    examples: ["calibrate rig.yaml", "calibrate rig.yaml --fresh --json"],
    plays: true,
    load: () => import("./commands/calibrate.js"),
  },
  {
    usage: "measure <rig>",
    summary: "measure a decoder, at its feeds, at the ears or through microphones",
    flags: [OUT, RESUME, STRICT, LOUD],
    examples: ["measure rig.yaml", "measure rig.yaml --out reports/minim --strict --json"],
    plays: true,
    load: () => import("./commands/measure.js"),
  },
  {
    usage: "excite <rig>",
    summary: "write the stimulus, for a DAW or a recorder",
    flags: [["--out <file>", "the WAV file to write (required)"]],
    examples: ["excite rig.yaml --out stimulus.wav"],
    load: () => import("./commands/excite.js"),
  },
  {
    usage: "analyze <rig> <capture...>",
    summary: "analyse a recording: a multichannel file per take, or a mono file per input",
    flags: [
      ["--stimulus <file>", "the file that was played, if the rig or ambirig has changed since"],
      OUT,
      STRICT,
    ],
    examples: [
      "analyze rig.yaml capture.wav",
      "analyze rig.yaml Tr*.wav --stimulus stimulus.wav",
      "analyze groups.yaml take*.wav",
    ],
    load: () => import("./commands/analyze.js"),
  },
  {
    usage: "report <run>",
    summary: "analyse a stored run again and rewrite its report",
    flags: [STRICT],
    examples: ["report reports/minim"],
    load: () => import("./commands/report.js"),
  },
  {
    usage: "knob <rig>",
    summary: "set the layout knob with a live gauge",
    flags: [
      ["--auto", "let a motor find the setting"],
      ["--tolerance <deg>", "how close the front angle must come (default: 0.1)"],
      ["--seconds <n>", "end after this long"],
      ["--web", "also show the gauge on a web page"],
      ["--host <address>", "serve it there, behind a token; 0.0.0.0 for a phone"],
      ["--port <n>", "serve it on this port"],
      OUT,
      LOUD,
    ],
    examples: ["knob rig.yaml", "knob rig.yaml --web --host 0.0.0.0", "knob rig.yaml --auto --tolerance 0.1"],
    plays: true,
    load: () => import("./commands/knob.js"),
  },
  {
    usage: "scan <rig>",
    summary: "measure each of the rig's settings; the same --out resumes",
    flags: [OUT, LOUD],
    examples: ["scan rig.yaml --out reports/dial"],
    plays: true,
    load: () => import("./commands/scan.js"),
  },
  {
    usage: "verify <rig>",
    summary: "check a DAC and amplifier chain, or a room's speakers, against limits",
    flags: [
      OUT,
      ["--baseline <run>", "also fail on what has changed since this run"],
      ["--junit <file>", "write JUnit XML"],
      RESUME,
      LOUD,
    ],
    examples: ["verify room.yaml", "verify room.yaml --baseline reports/good-day --junit room.xml"],
    plays: true,
    load: () => import("./commands/verify.js"),
  },
  {
    usage: "level <rig>",
    summary: "step a tone up to the rig's level: headroom, distortion and noise",
    flags: [OUT, LOUD],
    examples: ["level rig.yaml", "level rig.yaml --allow-loud --json"],
    plays: true,
    load: () => import("./commands/level.js"),
  },
  {
    usage: "compare <run> <run...>",
    summary: "overlay runs and tabulate their differences",
    flags: [OUT],
    examples: ["compare reports/before reports/after"],
    load: () => import("./commands/compare.js"),
  },
  {
    usage: "design <rig>",
    summary: "design the decoder that this layout should have",
    flags: [
      ["--out <dir>", "write the design, both exports and a report to a new or empty folder"],
      ["--ambdec <file>", "export for AmbDec"],
      ["--iem <file>", "export for the IEM plug-ins"],
    ],
    examples: ["design rig.yaml", "design rig.yaml --ambdec room.ambdec"],
    load: () => import("./commands/design.js"),
  },
  {
    usage: "export <run>",
    summary: "export a measured decoder or its responses",
    flags: [
      ["--ambdec <file>", "the measured decoder, for AmbDec"],
      ["--frd <dir>", "the responses, for Room EQ Wizard"],
    ],
    examples: ["export reports/minim --ambdec minim.ambdec --frd minim-frd"],
    load: () => import("./commands/export.js"),
  },
];

export const FOOTER = `
Examples:
  ambirig demo
  ambirig init rig.yaml
  ambirig calibrate rig.yaml
  ambirig measure rig.yaml

Exit status: 0 measured, whatever the verdict; 1 a limit failed; 2 bad usage or input file;
3 a hardware fault, or a take that cannot be trusted; 130 interrupted.`;
