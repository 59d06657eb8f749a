import { readR, readRDialect } from "@firstpass/adapter-r";
import { Source } from "@firstpass/spec";
import { expect, test } from "vitest";
import { refusalOf, requestOf } from "../../r/test/support.ts";
import { driftdm } from "../src/reader.ts";

const files = { "d.csv": "ID,RT,Error,Cond\n007,0.5,0,null\n007,0.6,1,null\n" };
const ofScript = async (text) => (await readR(requestOf(text, files, { keepOptimizer: true }), [driftdm])).at(-1);
const ofDocument = async (document) =>
  (await readRDialect({ dialect: "driftdm", ...document }, requestOf("", files), new Source(), [driftdm]))?.at(-1);

test("a model's parts can be reached directly", async () => {
  const { spec } = await ofScript(`m <- ratcliff_dm()
    attr(m, "b_coding")$column <- "Wrong"
    m[["prms_solve"]]["sigma"] <- 2
    coef(m)["muc"] <- flex_prms(m)$prms_matrix["null", "b"] * 10`);
  expect(spec).toMatchObject({
    model: { noise: 2 },
    parameters: { muc: { value: 6 } },
    data: { columns: { response: ["Wrong"] } },
  });
  const refusal = await refusalOf(ofScript("m <- ratcliff_dm()\nm$flex_prms_obj$prms_matrix[, 1] <- 5"));
  expect(refusal.message).toMatch(/line 2: .*coef<-/);
});

test("col_types and DEoptim.control() are followed", async () => {
  const { spec, tables } =
    await ofScript(`d <- readr::read_csv("d.csv", col_types = readr::cols(ID = readr::col_character()))
    fit <- estimate_dm(ratcliff_dm(), d, lower = c(1, .2, .1), upper = c(7, 1, .4), control = DEoptim::DEoptim.control(NP = 33))`);
  expect(tables[0].columns.get("ID")).toEqual(["007", "007"]);
  expect(spec.fit.optimizer).toEqual({ name: "de", NP: 33 });
});

test("a document may be as R's YAML writer leaves it", async () => {
  const { spec, tables } = await ofDocument({
    model: "dmc_dm",
    var_start: "no",
    conds: ["comp"],
    prms_solve: { t_max: 1.5 },
    coef: { muc: 5 },
    verbose: 0,
    b_coding: { column: "Key", u_name_value: -1, l_name_value: 1 },
    obs_data: { RT: [0.4, 0.5], Key: [1, -1], Cond: ["comp", "comp"] },
  });
  expect(spec.parameters).not.toHaveProperty("alpha");
  expect(spec).toMatchObject({
    parameters: { muc: { value: 5 } },
    observation: { horizon: 1.5 },
    data: { responses: { upper: ["-1"], lower: ["1"] } },
  });
  expect(tables[0].rows).toBe(2);
  expect((await refusalOf(ofDocument({ prms_model: [4, 0.5], conds: "a" }))).message).toMatch(/as\.list/);
});
