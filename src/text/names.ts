export const WEIGHTING_NAMES = { basic: "basic", "max-re": "max-rE", "in-phase": "in-phase" };
