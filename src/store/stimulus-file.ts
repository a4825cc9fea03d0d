import type { AudioSource } from "../dsp/audio.js";
import { InputError } from "../errors.js";
import { PLAN_VERSION, planSchema, type StimulusPlan } from "../measure/stimulus/plan.js";
import { parseStored } from "../io/json.js";
import { openWav } from "../formats/wav/read.js";
import { writeWav } from "../formats/wav/write.js";

const FIX = "Name the file that `ambirig excite` wrote, not a copy that another program has saved.";

/** The plan travels in the WAV file's comment. */
export function writeStimulus(path: string, stimulus: AudioSource, plan: StimulusPlan): void {
  // WAV comments have no agreed encoding beyond ASCII.
  const comment = JSON.stringify(plan).replace(
    /[^ -~]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeWav(path, stimulus, { comment });
}

export function readStimulusPlan(path: string): StimulusPlan {
  const wav = openWav(path);
  wav.close();
  if (!wav.comment?.startsWith("{"))
    throw new InputError("wrong-stimulus", `${path} holds no stimulus plan. ${FIX}`);
  return parseStored(wav.comment, path, {
    what: "stimulus",
    versionKey: "ambirigStimulus",
    version: PLAN_VERSION,
    schema: planSchema,
    fix: FIX,
  });
}
