import { defineModel } from "../../src/node/index.js";

export const decay = defineModel({
  parameters: { k: 2, off: 0 },
  states: { y: "k + 1" },
  derivatives: { y: "off - k * y" },
  span: [0, 1],
});
