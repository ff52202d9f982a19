const BLOCK = new Set(
  `address article aside blockquote body caption center dd details dialog div dl dt fieldset figcaption figure footer
  form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu nav noscript ol optgroup option p pre section select
  summary table tbody td textarea tfoot th thead tr ul`.split(/\s+/),
);

const PLAIN_INLINE = new Set(
  `abbr acronym bdi bdo big button col colgroup data font input label link meta nobr o:p output picture q rb rp rt rtc ruby
  small source span sub sup time track undefined wbr word-marker`.split(/\s+/),
);

export function isBlockTag(tag: string): boolean {
  return BLOCK.has(tag);
}

/** Tells whether an element needs no more than its text and its CSS. */
export function isPlainInline(tag: string): boolean {
  return PLAIN_INLINE.has(tag);
}

const OTHER = new Set(
  `a area audio b base br canvas cite code del dfn em embed frame frameset i iframe img ins kbd listing map mark marquee math
  meter noembed noframes object param plaintext progress s samp script slot strike strong style svg template title tt u var
  video xmp`.split(/\s+/),
);

/** Tells whether HTML has such an element. A name with a prefix, as Word writes them, counts too. */
export function isKnownTag(tag: string): boolean {
  return BLOCK.has(tag) || PLAIN_INLINE.has(tag) || OTHER.has(tag) || /^\w+:\w/.test(tag);
}

const VOID = new Set("area base br col embed hr img input link meta param source track wbr".split(" "));

export function isVoid(tag: string): boolean {
  return VOID.has(tag);
}
