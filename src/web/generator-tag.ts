/** In the page's head. By it, `sn page` knows a copy that it may replace. */
export const GENERATOR_TAG = '<meta name="generator" content="strongname">';
