/** For a test that takes seconds: `npm run test:long` runs it, and `npm test` does not. */
export const LONG = { tags: ["long"] };
