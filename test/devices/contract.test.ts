import { describeBackEnd } from "./contract.js";

describeBackEnd({
  config: { backend: "simulated", perfectInterface: true, noiseDbfs: -200, realTime: false },
  device: "simulated bench",
  live: true,
});
