import { rigFrom } from "../support/rigs.js";

export const ODD_NAME = "<b>4</b> o'clock/..";
export const keys = {
  interface: { backend: "simulated", tolerancePercent: 0, perfectInterface: true },
  excitation: { seconds: 0.5 },
  settings: [
    { name: "2 o'clock", position: 0.6, nfc: true },
    { name: ODD_NAME, position: 0.9 },
    { name: "3 o'clock", position: 0.75 },
    { name: "NFC off", nfc: false },
  ],
};
export const rig = rigFrom(keys);
