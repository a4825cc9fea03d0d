import * as z from "zod";
import { between } from "../../rig/schema.js";
import { listOf } from "../../text/lists.js";
import { unitKeys } from "./unit-keys.js";

const channelName = z.string().min(1);

const faultSchema = z
  .strictObject({
    speaker: channelName.optional().describe("The speaker whose feed has the fault."),
    component: channelName.optional().describe("The component whose cable has the fault."),
    receiver: channelName.optional().describe("The ear or microphone channel that has the fault."),
    inverted: z.boolean().optional().describe("Its polarity is reversed."),
    dead: z.boolean().optional().describe("It carries nothing."),
    swappedWith: channelName.optional().describe("Its cable is exchanged with this one's."),
    gainDb: between(-100, 40).optional().describe("Its gain error."),
    delayUs: between(-500, 100_000).optional().describe("Its delay error, in microseconds."),
    thdPercent: between(0, 30).optional().describe("Its distortion at the rig's excitation level."),
    railsDbfs: between(-80, 40).optional().describe("Speakers only: the peak at which its feed clips."),
    lowPassHz: between(20, 20_000).optional().describe("Speakers only: a fourth-order low-pass on its feed."),
    crosstalkFrom: channelName.optional().describe("The channel that leaks into it."),
    crosstalkDb: between(-160, 0).optional().describe("The level of that leak."),
    noiseDbfs: between(-200, 0).optional().describe("Speakers and receivers: the RMS noise on its input."),
    humDbfs: between(-200, 0).optional().describe("Speakers and receivers: the RMS hum on its input."),
    distanceM: between(0.1, 50)
      .optional()
      .describe("Acoustic rigs only: how far away the speaker really stands."),
    azimuthDeg: between(-360, 360).optional().describe("Acoustic rigs only: the speaker's true azimuth."),
    elevationDeg: between(-90, 90).optional().describe("Acoustic rigs only: the speaker's true elevation."),
  })
  .refine(({ speaker, component, receiver }) => [speaker, component, receiver].filter(Boolean).length === 1, {
    message:
      "Name either one speaker or one component or one receiver, as in { speaker: RB, inverted: true }.",
  })
  .refine(({ crosstalkFrom, crosstalkDb }) => (crosstalkFrom === undefined) === (crosstalkDb === undefined), {
    message: "Give crosstalkFrom and crosstalkDb together, as in crosstalkFrom: LF, crosstalkDb: -40.",
  })
  .superRefine((fault, context) => {
    const own = ["lowPassHz", "railsDbfs", "distanceM", "azimuthDeg", "elevationDeg"] as const;
    const stray = [...own, ...(fault.component ? (["noiseDbfs", "humDbfs"] as const) : [])].filter(
      (key) => fault.speaker === undefined && fault[key] !== undefined,
    );
    const message = `${listOf(stray)} can only apply to a speaker. Name a speaker, or remove them.`;
    if (stray.length > 0) context.addIssue({ code: "custom", message });
  });

const dropoutSchema = z.strictObject({
  type: z.enum(["lost", "repeated", "zeroed"]).describe("What happens to the frames."),
  frames: between(1, 48_000).int().default(1).describe("How many frames."),
  atSeconds: between(0, 3600)
    .optional()
    .describe("When, in the stimulus. By default at the first loud moment of its second half."),
  takes: between(1, 1000).int().default(1).describe("It happens in this many takes of 3 s or more."),
  reported: z.boolean().default(false).describe("Whether the driver admits to it."),
});

const output = z.int().min(1).optional();

const gateSchema = z
  .strictObject({
    at: z
      .enum(["unit", "interface", "inputs"])
      .default("unit")
      .describe("It shuts the unit's feeds, all outputs with the loopback, or each of the unit's inputs."),
    output: output.describe("Only this output has it, as with one amplifier."),
    thresholdDbfs: between(-200, 0)
      .default(-144)
      .describe("The peak that opens it; -144 is digital silence."),
    holdSeconds: between(0, 3600).default(600).describe("It shuts after this long below the threshold."),
    waitSeconds: between(0, 60).default(0).describe("How long it takes to begin opening."),
    fadeSeconds: between(0.001, 60).default(0.005).describe("How long it then fades in."),
  })
  .refine(({ at, output }) => at !== "inputs" || output === undefined, {
    path: ["output"],
    message: "A gate at the inputs has no output. Remove it, or use at: unit.",
  });

const compressorSchema = z.strictObject({
  thresholdDbfs: between(-120, 0).describe("The RMS level above which it turns down."),
  ratio: between(1, 1000).default(4).describe("Decibels in for each one out; 100 levels everything."),
  makeUpDb: between(0, 40).default(0).describe("Its gain below the threshold."),
  seconds: between(0.005, 10).default(0.05).describe("The time constant of its level detector."),
});

const leakSchema = z.strictObject({
  db: between(-160, 0).describe("Its gain."),
  output: output.describe("The output that leaks. By default the loopback's."),
  rising: z
    .boolean()
    .default(false)
    .describe("It rises by 6 dB an octave up to 5 kHz, as through a capacitance."),
});

const soundSchema = z.strictObject({
  hz: between(10, 20_000).describe("Its frequency."),
  dbfs: between(-200, 0).describe("Its peak level."),
  seconds: between(0.0005, 60)
    .optional()
    .describe("It dies away by 60 dB in this time. By default it is steady."),
  atSeconds: between(0, 3600).default(0).describe("When it starts, counting all that the bench has played."),
});

const flawKeys = {
  padDb: between(0, 200).optional().describe("An attenuator after the unit."),
  unitLatencySeconds: between(0, 10)
    .optional()
    .describe("A delay in the unit, which the loopback does not have."),
  crossoversHz: z
    .array(between(20, 20_000))
    .max(4)
    .optional()
    .describe("Second-order crossovers in every speaker, with each next driver reversed."),
  gates: z.array(gateSchema).max(64).optional().describe("Standby, muting on silence, and noise gates."),
  compressor: compressorSchema
    .optional()
    .describe("A compressor or automatic gain on each of the unit's inputs."),
  leak: leakSchema.optional().describe("An output that bleeds into all of the unit's inputs."),
  sounds: z.array(soundSchema).max(64).optional().describe("Whines, ticks and thuds on the unit's inputs."),
  captureRateHz: between(32_000, 192_000).optional().describe("What the inputs really run at."),
  normalised: z.boolean().optional().describe("Each take is a recording whose peak was raised to 0 dBFS."),
};

const wiringKeys = {
  crosstalkDb: between(-200, 0).default(-90).describe("Chains only: the leak between neighbouring channels."),
  wallReflection: between(0, 0.95)
    .default(0.6)
    .describe("Acoustic rigs only: the pressure that walls reflect."),
  microphone: z
    .strictObject({
      turnedDeg: between(-360, 360).optional().describe("The azimuth that its front points to."),
      upsideDown: z.boolean().optional().describe("It hangs, so that left is right and up is down."),
    })
    .optional()
    .describe("How the B-format microphone really stands."),
  railsDbfs: between(-80, 40)
    .optional()
    .describe("The peak at which the unit's supply rails clip each feed."),
  faults: z
    .array(faultSchema)
    .max(256)
    .default([])
    .describe("Faults of single speakers, components and receivers."),
};

const interfaceKeys = {
  perfectInterface: z
    .boolean()
    .default(false)
    .describe("Makes 0 the default of gainSpreadDb, skewSamples, lowCutHz and trebleLossDb."),
  gainSpreadDb: between(0, 6)
    .optional()
    .describe("Each converter's gain is off by up to this: 0.7, or 0.03 in a chain."),
  skewSamples: between(0, 16)
    .optional()
    .describe("Each converter is late by up to this: 1.3, or 0.02 in a chain."),
  lowCutHz: between(0, 40)
    .optional()
    .describe("Each converter's bass corner is from half of this up to this: 4, or 1 in a chain."),
  trebleLossDb: between(0, 6)
    .optional()
    .describe("Each converter loses up to this much treble: 0.5, or 0.05 in a chain."),
  latencySamples: between(512, 192_000)
    .int()
    .optional()
    .describe("The round trip. By default new in every take."),
  noiseDbfs: between(-200, 0).default(-100).describe("RMS noise on every input, 20 Hz to 20 kHz."),
  humDbfs: between(-200, 0).optional().describe("RMS mains hum on every input, with its harmonics."),
  mainsHz: between(45, 65).default(50).describe("The frequency of the hum."),
  driftPpm: between(-2000, 2000).default(0).describe("How much faster the capture clock runs."),
  dropout: dropoutSchema.optional().describe("A glitch in the capture."),
  monitorDb: between(-100, 20)
    .optional()
    .describe("Direct monitoring: every input reaches every output at this gain."),
  loopbackUnplugged: z.boolean().default(false).describe("The loopback cable is missing."),
  realTime: z
    .boolean()
    .default(true)
    .describe("Paces live displays to the clock. Takes always run at full speed."),
};

export const simulatedSchema = z
  .strictObject({
    backend: z.literal("simulated").describe("The built-in bench."),
    seed: between(0, 2 ** 31 - 1)
      .int()
      .default(1)
      .describe("Chooses the parts, the converters and the noise."),
    ...unitKeys,
    ...wiringKeys,
    ...interfaceKeys,
    ...flawKeys,
  })
  .refine(({ knob, aspect }) => knob === undefined || aspect === undefined, {
    path: ["aspect"],
    message: "knob and aspect both set the layout knob. Keep one of them.",
  });

export type SimulatedConfig = z.infer<typeof simulatedSchema>;

declare module "../../rig/base.js" {
  interface InterfaceConfigs {
    simulated: SimulatedConfig;
  }
}
