/** Of the locked keys in test/fixtures/built/keys. It has letters beyond ASCII, and one beyond 16 bits. */
export const PASSWORD = "pässwörd-鍵-🔑";
