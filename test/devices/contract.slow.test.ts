import { JACK_TOOLS, writeCablesAmbdec } from "../support/jack.js";
import { scratchFolder } from "../support/scratch.js";
import { CABLES, describeBackEnd } from "./contract.js";

const BACK_ENDS = [
  {
    config: { backend: "command", command: ["sox", "{in}", "{out}", "remix", "2", "1", "0", "3"] },
    device: "command",
    live: false,
    tools: { sox: "sox" },
  },
  {
    config: { backend: "portaudio", device: "rig", binding: "naudiodon" },
    device: "rig",
    live: true,
    tools: JACK_TOOLS,
    cabling: () => ({ outputs: ["a", "b", "c"], inputs: ["b", "a", null, "c"] }),
  },
  {
    config: { backend: "portaudio", device: "Ambdec", hostApi: "JACK" },
    device: "Ambdec",
    live: true,
    tools: JACK_TOOLS,
    cabling: () => ({ ambdec: writeCablesAmbdec(scratchFolder(), CABLES), outputs: [], inputs: ["in4"] }),
  },
];

BACK_ENDS.forEach(describeBackEnd);
