import { expect, test } from "vitest";
import { Listings } from "../../src/notion/listing-cache.ts";

const listing = Array(1000).fill({});

test("the cache still keeps listings after any number has passed through it", () => {
  const cache = new Listings();
  for (let page = 0; page < 50; page++) {
    cache.put(`${page}`, "top", listing);
    expect(cache.take(`${page}`)?.get("top")).toBe(listing);
  }
});

test("when it is full, the oldest pages make room", () => {
  const cache = new Listings();
  const pages = Array.from({ length: 50 }, (_, page) => `${page}`);
  for (const page of pages) cache.put(page, "top", listing);
  expect(pages.filter((page) => cache.take(page))).toEqual(pages.slice(30));
});
