folder: guru-to-notion write test
items:
  - card: Every kind of block
    owner: Write Test
    verification: TRUSTED
    tags: [Test]
    created: 2026-01-01T00:00:00Z
    modified: 2026-01-01T00:00:00Z
    comments:
      - by: Write Test
        date: 2026-01-01T00:00:00Z
        text: A comment.
        replies: [{ by: Write Test, date: 2026-01-02T00:00:00Z, text: A reply. }]
    content: |
      <p>This line is removed by the sync.</p>
      <h1>One</h1><h2>Two</h2><h3>Three</h3><h4 id="four">Four</h4>
      <p><b>Bold</b> <i>italic</i> <u>underlined</u> <s>struck</s> <code>code</code> <span style="color:#f7412d">red</span> <mark>marked</mark><br>
      👩‍💻 日本語 עברית é&nbsp;&#8203;end</p>
      <p><a href="https://example.com">Outside</a>, <a href="mailto:test@example.com">mail</a>, <a href="tel:+15550100">phone</a>,
      <a href="{{collection:guru-to-notion write test}}">a page</a> and <a href="#four">a section</a>.</p>
      <p>Dots... "quotes" -- dashes (c) -&gt; and <a href="https://example.com/find?q=a+b;c&amp;next=/d=e">a link with a query</a>.</p>
      <pre>A&#9;tab</pre>
      <ol><li>First</li><ul><li>Second</li><ul><li>Third</li><ul><li>Fourth level</li></ul></ul></ul></ol>
      <ul><li><input type="checkbox" checked>Done</li></ul>
      <blockquote>A quote</blockquote>
      <blockquote>[!TIP] A callout with an icon</blockquote>
      <section data-ghq-color="purple"><h3>A callout without text</h3></section>
      <details><summary>A toggle</summary><table data-ghq-table-header="true"><tr><td>A</td><td>B</td></tr><tr><td>1<br>2</td><td></td></tr></table></details>
      <details><summary><h2>A toggle heading</h2></summary><p>Inside</p></details>
      <hr>
      <details><summary>Columns in a toggle</summary><table data-ghq-table-column-widths="100,200"><tr><td><img src="{{file:leaf.svg}}"></td><td>A label</td></tr></table></details>
      <p>A formula: <math alttext="x^2"></math>, and a mention of <a href="{{card:Second}}">Second</a>.</p>
      <math display="block" alttext="a^2 + b^2"></math>
      <pre data-ghq-code-block-prism="json">{ "a": 1 }</pre>
      <p><img src="{{file:warning.png}}" alt="An uploaded picture"><img src="{{file:leaf.svg}}"></p>
      <p><a href="{{file:refund-form.pdf}}">A form.pdf</a></p>
      <p><a href="{{file:escalation.drawio}}">A chart.drawio</a></p>
      <p><img src="https://example.com/picture.png"></p><p><img src="https://example.com/picture"></p>
      <video src="https://example.com/film.mp4"></video><audio src="https://example.com/tune.mp3"></audio>
      <iframe src="https://example.com/embedded"></iframe>
  - folder: Shelf
    items:
      - card: First
        verification: TRUSTED
        lastVerified: 2026-01-01T00:00:00Z
        nextVerification: 2099-01-01T00:00:00Z
        owner: Write Test
        created: 2026-01-01T00:00:00Z
        modified: 2026-01-01T00:00:00Z
        content: <p>One, and <a href="{{card:Second}}">the next</a>.</p>
      - card: Second
        verification: NEEDS_VERIFICATION
        lastVerified: 2026-01-01T00:00:00Z
        nextVerification: 2026-02-01T00:00:00Z
        owner: Write Test
        created: 2026-01-01T00:00:00Z
        modified: 2026-01-01T00:00:00Z
        content: <p>Two.</p>
      - card: Pruned and restored
        owner: Write Test
        created: 2026-01-01T00:00:00Z
        modified: 2026-01-01T00:00:00Z
        content: <p>Three.</p>
      - Every kind of block
  - folder: Records
    items:
      - card: Record one
        owner: Write Test
        tags: [Test]
        created: 2026-01-01T00:00:00Z
        modified: 2026-01-01T00:00:00Z
        content: |
          <p>Stage: Open</p><p>Partner: <a href="{{card:Record two}}">Record two</a></p><p>Amount: 12.5</p>
          <p>Signed: yes</p><p>Due: 2026-02-03</p><p>Site: https://example.com/?q=a+b</p>
          <p>E-mail: test@example.com</p><p>Phone: +15550100</p>
      - card: Record two
        owner: Write Test
        created: 2026-01-01T00:00:00Z
        modified: 2026-01-01T00:00:00Z
        content: <p>No stage.</p>
