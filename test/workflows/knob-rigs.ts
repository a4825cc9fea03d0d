export const unit = (keys) => ({
  backend: "simulated",
  tolerancePercent: 0,
  perfectInterface: true,
  realTime: false,
  ...keys,
});
