import assert from "node:assert/strict";

/** These come last, since moto then refuses the made-up key that the others use. */
export const signatureChecks = {
  async "signs its requests, and shows no key that is refused"({ store, root, sql, connect }) {
    await store.put("signed/a.csv", "n\n7\n");
    const { right, wrong } = await store.requireSignatures();
    await connect(right, store);
    assert.deepEqual(await sql(`SELECT * FROM read_csv('${root}/signed/a.csv')`), ["7"]);
    await connect(wrong, store);
    const error = await sql(`SELECT * FROM read_csv('${root}/signed/a.csv')`).catch((thrown) => thrown);
    assert.equal(error.code, "42501");
    for (const [, value] of wrong.matchAll(/(?:key|key_id|secret) '(.*?)'/g))
      assert.ok(!`${error.stack} ${error.hint} ${error.detail}`.includes(value));
  },
};
