import "./fake_browser";
import assert from "node:assert/strict";
import { test } from "node:test";
import { describeAction } from "../src/admin/i18n/audit_text";
import { ImportForm, type Report } from "../src/admin/state/import_form";
import { DetailedError } from "../src/admin/state/requests";

const settle = () => new Promise((resume) => setImmediate(resume));
const file = (name: string, size = 10) => ({ name, size }) as File;
const nameColumn = { heading: "A", field: "name", unit: null, extra: false };
const otherColumn = { heading: "B", field: null, unit: null, extra: true };

function report(more: Partial<Report> = {}): Partial<Report> {
  return { digest: "d1", counts: { created: 2 }, bad_count: 0, columns: [nameColumn, otherColumn], ...more };
}

/** Returns a form whose uploads wait until the test answers them. */
function formWithUploads() {
  const uploads: {
    query: URLSearchParams;
    answer: (reply: unknown) => void;
    fail: (error: Error) => void;
  }[] = [];
  const form = new ImportForm(
    (query) => new Promise((answer, fail) => uploads.push({ query, answer, fail })),
  );
  const last = () => {
    const upload = uploads.at(-1);
    assert.ok(upload);
    return upload;
  };
  const answer = async (reply: unknown) => {
    last().answer(reply);
    await settle();
  };
  return { form, uploads, last, answer };
}

test("only the preview that is shown can be imported, and only once", async () => {
  const { form, uploads, last, answer } = formWithUploads();
  form.chooseFile(file("a.csv"));
  assert.equal(form.canImport.value, false);
  await answer(report());
  form.choose("crs", "32639");
  await form.import();
  assert.equal(uploads.length, 1);

  void form.preview();
  await answer(report({ digest: "d2" }));
  void form.import();
  void form.import();
  assert.equal(uploads.length, 3);
  assert.equal(last().query.toString(), "layer=stations&name=a.csv&crs=32639&expect=d2&skip_bad=false");
  await answer(report({ imported: true }));
  assert.equal(form.canImport.value, false);
});

test("a slow preview of an earlier file does not replace a newer one", async () => {
  const { form, uploads, answer } = formWithUploads();
  form.chooseFile(file("old.csv"));
  form.chooseFile(file("new.csv"));
  await answer(report({ digest: "new" }));
  uploads[0]?.answer(report({ digest: "old" }));
  await settle();
  assert.equal(form.report.value?.digest, "new");
});

test("bad rows must be agreed to again after each preview", async () => {
  const { form, answer } = formWithUploads();
  form.chooseFile(file("a.csv"));
  await answer(report({ bad_count: 1 }));
  form.skipsBad.value = true;
  assert.equal(form.canImport.value, true);
  form.resetColumns();
  await answer(report({ bad_count: 9 }));
  assert.equal(form.canImport.value, false);
});

test("a field moves to the chosen column, also after a refusal, and stays for the mended file", async () => {
  const { form, last } = formWithUploads();
  form.chooseFile(file("a.csv"));
  last().fail(new DetailedError(400, { error: "no place", columns: [nameColumn, otherColumn], sheets: [] }));
  await settle();
  assert.equal(form.reading.value?.columns.length, 2);
  form.chooseField(otherColumn, "name");
  assert.deepEqual([form.fieldOf(nameColumn), form.fieldOf(otherColumn)], ["", "name"]);
  form.chooseField(otherColumn, "address");
  form.chooseFile(file("a.csv"));
  assert.deepEqual(last().query.getAll("map"), ["name=", "address=B"]);
  form.chooseFile(file("b.csv"));
  assert.deepEqual(last().query.getAll("map"), []);
});

test("a file over the limit is not sent", () => {
  const { form, uploads } = formWithUploads();
  form.limits.data.value = { most_bytes: 2 ** 20, layers: [] };
  form.chooseFile(file("a.csv", 2 ** 21));
  assert.deepEqual(
    [uploads.length, form.failure.value?.()],
    [0, "This file has 2 MB, and the limit is 1 MB."],
  );
});

test("the audit log is put into words, and a typed command is left as it is", () => {
  const words = (action: string) => describeAction(action)?.replace(/\p{Cf}/gu, "");
  assert.equal(words("POST /api/v1/imports hydrants my file.csv"), "Imported Hydrants from my file.csv");
  assert.equal(words("PATCH /api/v1/accounts/a b password"), "Changed the password of a b");
  assert.equal(words("POST /api/v1/units/M-6073/restore"), "Units: restored M-6073");
  assert.equal(words("POST /api/v1/incidents/7/escalate"), "Changed incident 7");
  assert.equal(words("user add wall --role viewer"), undefined);
});
