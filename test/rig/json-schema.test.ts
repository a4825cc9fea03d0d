import { readdirSync, readFileSync } from "node:fs";
import { Validator } from "@cfworker/json-schema";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { packagePath } from "../../src/package.js";
import { receiversOf } from "../../src/rig/wiring.js";
import { loadRig, rigFileSchema } from "../../src/kinds/load.js";
import { rigText } from "../support/rigs.js";

const schema = {
  title: "ambirig rig file",
  ...z.toJSONSchema(rigFileSchema, { io: "input", target: "draft-7" }),
};
const validate = (text) => new Validator(structuredClone(schema), "7").validate(parse(text));

it("is published as the loader has it (refresh with: npx vitest run test/rig/json-schema -u)", async () => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    packagePath("rigs/rig.schema.json"),
  );
});

it("describes every key to the editor", () => {
  const undescribed = (node) =>
    typeof node !== "object" || node === null
      ? []
      : [
          ...Object.keys(node.properties ?? {}).filter((key) => !node.properties[key].description),
          ...Object.values(node).flatMap(undescribed),
        ];
  expect(undescribed(schema)).toEqual([]);
});

const examples = readdirSync(packagePath("rigs"), { recursive: true }).filter((name) =>
  name.endsWith(".yaml"),
);

it.each(examples)("accepts rigs/%s, as the loader does", (name) => {
  const path = packagePath("rigs", name);
  expect(receiversOf(loadRig(path)).length).toBeGreaterThan(0);
  expect(validate(readFileSync(path, "utf8")).errors).toEqual([]);
});

it.each([{ sampleRat: 48000 }, { sampleRate: 8000 }, { format: "sn2d" }, { kind: "chain", order: 1 }])(
  "lets the editor flag %j",
  (keys) => expect(validate(rigText(keys)).valid).toBe(false),
);
