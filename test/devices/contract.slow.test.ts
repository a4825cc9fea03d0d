import { JACK_TOOLS } from "../support/jack.js";
import { describeBackEnd } from "./contract.js";

const BACK_ENDS = [
  {
    config: { backend: "command", command: ["sox", "{in}", "{out}", "remix", "2", "1", "0", "3"] },
    device: "command",
    live: false,
    tools: { sox: "sox" },
  },
  { config: { backend: "portaudio", device: "rig" }, device: "rig", live: true, tools: JACK_TOOLS },
];

BACK_ENDS.forEach(describeBackEnd);
