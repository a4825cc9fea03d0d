import { harmonicSn3d } from "../../ambisonics/harmonics.js";
import { combine, divide, magnitudeAt } from "../../dsp/spectrum.js";
import type { Finding } from "../../findings.js";
import type { DecoderRig } from "../../rig/rig.js";
import { inputPorts, type Grouping } from "../../rig/wiring.js";
import type { TakeResponses } from "../model/responses.js";

/** Different feeds differ by far more than this share, and one feed measured twice by far less. */
const SAME = 0.003;

/** Warns of a take that is the one before it over again, as when the cables were not moved. */
export function repeatedGroupFindings(rig: DecoderRig, takes: (TakeResponses & Grouping)[]): Finding[] {
  return takes.slice(1).flatMap((take, k): Finding[] => {
    if (!shouldDiffer(rig, takes[k], take) || !alike(takes[k], take)) return [];
    const message =
      `Take ${k + 2} measured the same responses as take ${k + 1}. If the cables were not moved between them, ` +
      "the verdict and the other findings are wrong: move them when asked, and measure again.";
    const channels = inputPorts(rig, take).map(({ name }) => name);
    return [{ code: "group-repeated", severity: "warning", channels, message }];
  });
}

/** Not when the cables move to speakers that these components cannot tell apart, as opposite ones by U and V. */
function shouldDiffer({ components, speakers }: DecoderRig, a: Grouping, b: Grouping): boolean {
  if (a.outputGroup !== b.outputGroup) return true;
  const played = components.filter(({ group }) => group === a.outputGroup);
  return speakers.some((now) => {
    const before = speakers.find(({ group, input }) => group === a.inputGroup && input === now.input);
    if (now.group !== b.inputGroup || !before) return false;
    return played.some(({ acn }) => Math.abs(harmonicSn3d(acn, now) - harmonicSn3d(acn, before)) > 0.05);
  });
}

function alike(a: TakeResponses, b: TakeResponses): boolean {
  let [level, difference, noise] = [0, 0, 0];
  b.outputs.forEach((played, output) => {
    const earlier = a.paths[a.outputs.findIndex(({ channel }) => channel === played.channel)];
    b.inputs.forEach((heard, input) => {
      const before = earlier?.[a.inputs.findIndex(({ channel }) => channel === heard.channel)]?.response;
      if (!before || !a.loopback || !b.loopback) return;
      // Each against its loopback, since the latency's fraction of a sample may differ.
      const [first, second] = [
        divide(before, a.loopback),
        divide(b.paths[output][input].response, b.loopback),
      ];
      const apart = combine([first, second], [1, -1]);
      for (let i = 0; i < apart.re.length; i++) {
        level += magnitudeAt(second, i) ** 2;
        difference += magnitudeAt(apart, i) ** 2;
        noise += apart.sigma[i] ** 2;
      }
    });
  });
  return level > 100 * noise && difference < SAME ** 2 * level + 3 * noise;
}
