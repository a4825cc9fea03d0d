import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { servePage } from "../../src/io/live-page.js";

async function serve(options = {}) {
  const page = await servePage("<p>gauge", options);
  onTestFinished(() => page.close());
  return { page, url: new URL(page.urls[0]) };
}

const ask = async (url, options = {}) =>
  (await once(request(url, { agent: false, ...options }).end(), "response"))[0];
const statusOf = async (url, options = {}) => (await ask(url, options)).resume().statusCode;

describe("a live page", () => {
  it("is on 127.0.0.1, and serves nothing but itself and its events", async () => {
    const { url } = await serve();
    expect([url.hostname, url.pathname]).toEqual(["127.0.0.1", "/"]);
    expect(String(await (await ask(url)).toArray())).toBe("<p>gauge");
    for (const path of ["/package.json", "/../package.json", "/events/x"])
      expect(await statusOf(url, { path })).toBe(404);
    for (const method of ["POST", "PUT", "DELETE"]) expect(await statusOf(url, { method })).toBe(405);
  });

  it("answers only to its own names", async () => {
    const { url } = await serve();
    const under = (host) => statusOf(url, { headers: { host } });
    expect(await under(`localhost:${url.port}`)).toBe(200);
    for (const host of [`other.invalid:${url.port}`, "127.0.0.1:1"]) expect(await under(host)).toBe(403);
  });

  it("needs a fresh token on any address that it was told", async () => {
    const [{ url }, other] = [await serve({ host: "localhost" }), await serve({ host: "localhost" })];
    expect(url.pathname).toMatch(/^\/[0-9a-f]{16}\/$/);
    expect(await statusOf(url)).toBe(200);
    for (const path of ["/", "/events", other.url.pathname]) expect(await statusOf(url, { path })).toBe(404);
  });

  it("gives a newcomer the latest event, then each new one, and ends them when it closes", async () => {
    const { page, url } = await serve();
    page.send(1);
    page.send("two\n");
    const events = await ask(new URL("events", url));
    page.send(3);
    await page.close();
    const text = (await events.toArray()).join("");
    expect(text.match(/^data: .*/gm)).toEqual(['data: "two\\n"', "data: 3"]);
  });

  it("names a port that is taken, and a bad port or host", async () => {
    const { url } = await serve();
    await expect(serve({ port: Number(url.port) })).rejects.toMatchObject({
      code: "cannot-serve",
      exitStatus: 2,
    });
    for (const options of [{ port: NaN }, { port: 70000 }, { host: "" }])
      await expect(serve(options)).rejects.toMatchObject({ code: "bad-usage" });
  });
});
