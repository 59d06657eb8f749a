import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Scorer } from "@firstpass/analysis/scorer";
import { open } from "@firstpass/library/open";
import { expect, test } from "vitest";
import { example, publicData, root } from "./support/command.ts";

const { models } = JSON.parse(readFileSync(join(root, "conformance/reference/fits.json"), "utf8"));
const renamed = { zr: "z", w: "z", szr: "sz", v_nonblast: "v.non-blast" };
const content = (name) => ({ name, content: readFileSync(name) });

for (const { id, data, fits } of models.filter((model) => model.id.endsWith("-ddm"))) {
  const path = publicData(data);
  test.skipIf(!path)(`the reference costs of ${id} are reproduced at their parameters`, async () => {
    const study = await open(content(example(`public/${id}.yaml`)), { data: content(path) });
    for (const { subject, n, cost, parameters } of fits) {
      const values = new Map(
        Object.entries(parameters).map(([name, x]) => [renamed[name] ?? name.replace("_", "."), x]),
      );
      const point = Float64Array.from(study.table.free, ({ name }) => values.get(name));
      const scorer = new Scorer(
        study,
        study.trials.subjects.filter(({ name }) => name === subject),
      );
      expect(scorer.terms([point])[0], subject).toHaveLength(n);
      expect(Math.abs(scorer.evaluate([point])[0] - cost), subject).toBeLessThan(1e-4);
    }
  });
}
