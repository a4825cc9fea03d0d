import * as z from "zod";

const positive = (max: number, description: string) =>
  z.number().positive().max(max).optional().describe(description);

const level = (description: string) =>
  z
    .number()
    .min(-200)
    .max(0, "is a level below 0 dB; write it with a minus sign, such as -70")
    .optional()
    .describe(description);

const frequency = (description: string) => z.number().min(10).max(20_000).optional().describe(description);

// A limit that is left out has one default for cables and another for a microphone: see chainLimits.
const limitsSchema = z
  .strictObject({
    gainDb: positive(60, "How far a channel's gain may be from the median gain, in dB."),
    delayUs: positive(1e6, "How far a channel's delay may be from the median delay, in microseconds."),
    thdPercent: positive(100, "The most harmonic distortion at 1 kHz, in per cent."),
    responseDb: positive(60, "How far a frequency response may be from the median one, gain aside, in dB."),
    phaseDeg: positive(180, "How far a phase response may be from the median one, delay aside, in degrees."),
    lowHz: frequency("Where the frequency and phase response start to be judged."),
    highHz: frequency("Where the frequency and phase response stop being judged."),
    noiseDbfs: level("The most noise on an input, 20 Hz to 20 kHz, in dBFS."),
    humDbfs: level("The most mains hum on an input, in dBFS."),
    crosstalkDb: level("The most that an output may leak into another channel at 1 kHz, in dB."),
    distanceM: positive(100, "Acoustic mode: fail a speaker this far from its stated distance, in metres."),
    directionDeg: positive(
      180,
      "With a bFormatMicrophone: how far a speaker may be from its stated direction.",
    ),
    gainChangeDb: positive(60, "How far a gain may have moved since the baseline, in dB."),
    delayChangeUs: positive(1e6, "How far a delay may have moved since the baseline, in microseconds."),
    responseChangeDb: positive(60, "How far a frequency response may have moved since the baseline, in dB."),
    phaseChangeDeg: positive(180, "How far a phase response may have moved since the baseline, in degrees."),
    riseDb: positive(200, "How far THD, noise, hum or crosstalk may have risen since the baseline, in dB."),
  })
  .refine(({ lowHz = 0, highHz = Infinity }) => highHz >= 2 * lowHz, {
    path: ["highHz"],
    message: "must be at least an octave above lowHz; raise it, or lower lowHz",
  });

const acousticSchema = z.strictObject({
  microphone: z
    .string()
    .min(1)
    .optional()
    .describe("The microphone's calibration file, as its maker ships it."),
  latencyUs: z
    .number()
    .min(-1e6)
    .max(1e6)
    .default(0)
    .describe("The delay of the electronics that the loopback does not pass through, in microseconds."),
  windowMs: z
    .number()
    .min(1)
    .max(100)
    .optional()
    .describe("How much of the sound after its arrival is analysed. By default, up to the first reflection."),
});

/** The top-level keys that only a `kind: chain` rig has. */
export const chainShape = {
  limits: limitsSchema.prefault({}).describe("What `verify` accepts. Every limit has a default."),
  acoustic: acousticSchema
    .optional()
    .describe("Measure through a microphone at the centre. Implied when all speakers share one input."),
};

export type ChainConfig = z.output<z.ZodObject<typeof chainShape>>;
export type ChainLimits = Required<ChainConfig["limits"]>;

const ELECTRICAL_LIMITS: ChainLimits = {
  gainDb: 0.5,
  delayUs: 10,
  thdPercent: 0.1,
  responseDb: 0.5,
  phaseDeg: 5,
  lowHz: 20,
  highHz: 20_000,
  noiseDbfs: -70,
  humDbfs: -80,
  crosstalkDb: -60,
  distanceM: 0.05,
  directionDeg: 5,
  gainChangeDb: 0.1,
  delayChangeUs: 2,
  responseChangeDb: 0.2,
  phaseChangeDeg: 2,
  riseDb: 6,
};

const ACOUSTIC_LIMITS: ChainLimits = {
  ...ELECTRICAL_LIMITS,
  gainDb: 1,
  delayUs: 100,
  thdPercent: 3,
  responseDb: 3,
  phaseDeg: 30,
  lowHz: 300,
  highHz: 10_000,
  noiseDbfs: -50,
  humDbfs: -60,
  gainChangeDb: 0.5,
  delayChangeUs: 60,
  responseChangeDb: 1.5,
  phaseChangeDeg: 15,
  riseDb: 10,
};

/** The rig's limits, with the defaults of its mode for those it leaves out. */
export function chainLimits({ limits, acoustic }: ChainConfig): ChainLimits {
  return { ...(acoustic ? ACOUSTIC_LIMITS : ELECTRICAL_LIMITS), ...limits };
}
