folder: Customer Care
description: How we answer customers, and what we promise them.
emoji: 🌿
items:
  - card: Start here
    owner: Mara Lindqvist
    verification: TRUSTED
    tags: [Onboarding]
    created: 2023-02-06T09:12:00Z
    modified: 2026-09-14T08:30:00Z
    lastVerified: 2026-09-14T08:31:00Z
    nextVerification: 2027-03-14T08:31:00Z
    content: |
      <h1>Welcome to Customer Care</h1>
      <p>Fernway rents out office plants and keeps them alive. When one is not, <strong>you</strong> are the first to hear.</p>
      <section class="ghq-card-content__callout" data-ghq-color="green">
        <p><strong>Our promise:</strong> an answer within <u>four working hours</u>, and a healthy plant within five working days.</p>
      </section>
      <h2>Read these in your first week</h2>
      <ol start="1">
        <li><a href="{{card:Tone of voice}}">How we write</a></li>
        <li><a href="{{card:Replacing a dying plant}}">Replacing a dying plant</a></li>
        <ul><li>Above all <a href="{{card:Replacing a dying plant}}#w7Kp2Lq9Xz4M">who pays for it</a></li></ul>
        <li>Everything in the <a href="{{folder:Billing}}">Billing folder</a></li>
      </ol>
      <hr>
      <p>Holidays, expenses and laptops are in the <a href="{{collection:Company Handbook}}">Company Handbook</a>.</p>
      <p class="ghq-is-empty"></p>
  - card: Choosing a plant
    owner: Tomás Ferreira
    verifier: Priya Raman
    verification: VERIFIED
    interval: 90
    tags: ["Topic:Plants"]
    created: 2024-03-11T09:00:00Z
    modified: 2026-09-02T15:00:00Z
    lastVerified: 2026-09-02T15:05:00Z
    content: |
      <p>Offer these three first. For offices with pets, read <a href="{{card:Is this plant safe for dogs?}}">Is this plant safe for dogs?</a></p>
      <table data-ghq-table-column-widths="220,220,220"><tbody>
        <tr><td><p><img src="{{file:fern.svg}}"></p></td><td><p><img src="{{file:palm.svg}}"></p></td><td><p><img src="{{file:snake-plant.svg}}"></p></td></tr>
        <tr><td><p><strong>Boston fern</strong><br>For a shady desk</p></td><td><p><strong>Areca palm</strong><br>For 4 m<sup>2</sup> of floor</p></td><td><p><strong>Snake plant</strong><br>For the forgetful</p></td></tr>
      </tbody></table>
      <table data-ghq-table-header="true"><tbody>
        <tr><td><p>Ask before you promise</p></td></tr>
        <tr><td><ul><li>How far is the nearest window?</li><li>Is the heating on at <span style="color:#f7412d">weekends</span>?</li></ul></td></tr>
      </tbody></table>
      <p>The delivery note should then read:</p>
      <p><span style="width:480px" data-ghq-card-content-image-crop="left:0;top:0.5;right:0;bottom:0;ratio:480/80"><img src="{{file:delivery-note.svg}}"></span></p>
  - card: Watering, from the old wiki
    owner: Tomás Ferreira
    verification: NEEDS_VERIFICATION
    interval: 180
    tags: ["Topic:Plants", How-to]
    created: 2023-02-08T09:00:00Z
    modified: 2025-04-17T09:00:00Z
    content: |
      <style>.old { text-decoration: line-through } .draft { display: none }</style>
      <div style="background-color:#feedaf;padding:12px"><p>Too much water kills more plants than too little.</p></div>
      <h2>Before you pour</h2>
      <ul class="inline-task-list"><li class="checked">Lift the pot</li><li>Feel the soil two fingers deep</li><li>Look for water in the saucer</li><li>Look under three leaves</li></ul>
      <h2>How much</h2>
      <p>A pot of radius <math><mi>r</mi></math> takes <math alttext="\frac{1}{10} \pi r^2 h"></math>, every <span class="old">7</span> 10 days.</p>
      <p class="draft">Try the new moisture sensors first.</p>
      <table data-ghq-table-header="true"><tbody>
        <tr><td>Plant</td><td>From below</td></tr>
        <tr><td>Boston fern</td><td><img class="emoticon" alt="(tick)" src="https://wiki.fernway.example/check.svg"></td></tr>
        <tr><td>Areca palm</td><td><img class="emoticon" alt="(error)" src="https://wiki.fernway.example/error.svg"></td></tr>
        <tr><td>Calathea</td><td><img class="emoticon" alt="(tick)" src="https://wiki.fernway.example/check.svg"></td></tr>
        <tr><td>Snake plant</td><td><img class="emoticon" alt="(error)" src="https://wiki.fernway.example/error.svg"></td></tr>
      </tbody></table>
      <h2>Through the year</h2>
      <ul><li>Spring: start feeding</li><li>Summer: check twice as often</li><li>Autumn: stop feeding</li><li>Winter: halve the water</li></ul>
      <h2>What it should look like</h2>
      <p><img src="{{file:fern.svg}}" width="200"> <img src="{{file:palm.svg}}" width="200"></p>
      <h2>Afterwards</h2>
      <ol><li>Empty the saucer.</li><li>Wipe the floor.</li><li>Turn the pot by a quarter.</li><li>Take the dead leaves along.</li><li>Fill in the <a href="{{card:Care visit checklist}}">Care visit checklist</a>.</li></ol>
  - folder: Billing
    description: Invoices, refunds and price changes.
    items:
      - card: Refund policy
        owner: Jonas Okafor
        verifier: "@Finance"
        verification: TRUSTED
        tags: [Billing, Policy]
        created: 2023-03-01T13:00:00Z
        modified: 2026-10-02T10:05:00Z
        lastVerified: 2026-10-02T10:06:00Z
        nextVerification: 2026-12-31T10:06:00Z
        comments:
          - by: Priya Raman
            date: 2026-10-05T07:45:00Z
            text: Do the 30 days count from the invoice or from the delivery?
            replies:
              - { by: Jonas Okafor, date: 2026-10-05T09:10:00Z, text: From the delivery. I have added that to the table. }
              - { by: Priya Raman, date: 2026-10-05T09:12:00Z, text: "Thanks, that settles the Halden ticket." }
          - { by: Mara Lindqvist, date: 2025-01-20T15:00:00Z, text: The limit for team leads is out of date., resolved: true }
        content: |
          <p>We refund rent, never <em>installation</em>. Anything over <span style="color:#f7412d">€500</span> needs a second pair of eyes.</p>
          <table data-ghq-table-header="true"><tbody>
            <tr><td><p>Situation</p></td><td><p>Refund</p></td><td><p>Who approves</p></td></tr>
            <tr><td><p>Cancelled within 30 days of delivery</p></td><td><p>All rent paid</p></td><td><p>You</p></td></tr>
            <tr><td><p>Missed care visit</p></td><td><ul><li>One week for the first</li><li>One month for each further one</li></ul></td><td><p>You</p></td></tr>
            <tr><td><p>Pests that we brought in</p></td><td><p><mark style="background-color:#fde892">Three months</mark></p></td><td><p>A team lead, see <a href="{{card:Escalations}}">Escalations</a></p></td></tr>
          </tbody></table>
          <p>Have the customer sign <a data-ghq-card-content-type="FILE" href="{{file:refund-form.pdf}}">Refund form.pdf</a> before you <a href="{{card:Issuing a credit note}}">issue the credit note</a>.</p>
      - card: Issuing a credit note
        owner: Jonas Okafor
        verification: NEEDS_VERIFICATION
        tags: [billing, How-to]
        created: 2023-03-02T09:00:00Z
        modified: 2025-11-18T16:40:00Z
        content: |
          <p>Check first that the <a href="{{card:Refund policy}}">refund policy</a> covers the case.</p>
          <ol start="1"><li>Open the invoice and choose <strong>Credit</strong>.</li><li>Enter the amount <em>without</em> VAT.</li></ol>
          <p><span><img src="{{file:credit-note.svg}}" data-ghq-card-content-image-filename="Unnamed" width="480"></span></p>
          <ol start="3"><li>Put the ticket number into <code>Reference</code>.</li><li>Send it. The customer gets a copy at once.</li></ol>
      - card: Price list 2026
        owner: Jonas Okafor
        verification: TRUSTED
        tags: [Billing, "Prices, plans"]
        created: 2025-12-01T09:00:00Z
        modified: 2026-01-05T09:00:00Z
        lastVerified: 2026-07-01T09:00:00Z
        content: |
          <h2>Monthly rent for each plant</h2>
          <table data-ghq-table-header="true"><tbody>
            <tr><td>Size</td><td>Self-care</td><td>Full care</td></tr>
            <tr><td>Desk</td><td>€3</td><td><del>€7</del> €6</td></tr>
            <tr><td>Floor</td><td>€11</td><td>€19</td></tr>
            <tr><td>Tree</td><td>not offered</td><td>€48</td></tr>
          </tbody></table>
          <p><a data-ghq-card-content-type="FILE" href="{{file:prices.csv}}">Prices by region.csv</a></p>
      - card: Chasing late payments
        owner: Jonas Okafor
        verification: STALE
        tags: [Billing]
        created: 2023-06-12T11:00:00Z
        modified: 2024-02-09T11:00:00Z
        content: |
          <ul><li>Day 7: the friendly reminder</li><li>Day 21: a call</li><li>Day 45: we stop the care visits</li></ul>
          <blockquote>Hello {{first name}}, our invoice seems to have wilted in somebody's inbox. Could you give it some light?</blockquote>
          <p>The old <a href="{{card:Debt collection agency}}">agency procedure</a> no longer applies.</p>
  - folder: Plant problems
    items:
      - card: Replacing a dying plant
        owner: Priya Raman
        verification: TRUSTED
        tags: [How-to, Plants]
        created: 2023-02-10T10:00:00Z
        modified: 2026-08-21T14:20:00Z
        lastVerified: 2026-08-21T14:21:00Z
        content: |
          <h1>Find out what is wrong</h1>
          <p>Ask for two photos, one of the leaves and one of the soil. Then work down this list.</p>
          <ul>
            <li>Yellow leaves</li>
            <ul>
              <li>The soil is wet</li>
              <ul>
                <li>The roots smell</li>
                <ul><li>Root rot: replace the plant <strong>and</strong> the pot</li><ul><li>Note it in the <a href="{{card:Care visit checklist}}">visit record</a></li></ul></ul>
                <li>They do not: skip two waterings</li>
              </ul>
              <li>The soil is dry: water, and look again in a week</li>
            </ul>
            <li>Spots or webs: see <a href="{{card:Pest guide}}">the pest guide</a></li>
          </ul>
          <h1 id="w7Kp2Lq9Xz4M">Who pays</h1>
          <p>We do on <span style="color:#66a030">Full care</span>. On <span style="color:#ff8a60">Self-care</span> the first replacement of a year is free.</p>
      - folder: Pests
        items:
          - card: Pest guide
            owner: Tomás Ferreira
            verification: TRUSTED
            tags: [Plants, Pests]
            created: 2023-05-04T08:00:00Z
            modified: 2026-06-30T08:00:00Z
            lastVerified: 2026-06-30T08:05:00Z
            content: |
              <p>Treat first what is marked <img src="{{file:warning.png}}" width="16" data-ghq-card-content-image-filename="warning.png">: it spreads within days.</p>
              <table data-ghq-table-header="true"><tbody>
                <tr><td><p>Pest</p></td><td><p>Looks like</p></td><td><p>Treatment</p></td></tr>
                <tr><td><h3>Spider mites</h3></td><td><p><img src="{{file:leaf.svg}}" width="240"></p><p>Fine webs under the leaf</p></td><td><ol><li>Isolate</li><li>Shower the plant</li><li>Release predatory mites</li></ol></td></tr>
                <tr><td><h3>Fungus gnats</h3></td><td><p>Small flies over the soil</p></td><td><p>Let the soil dry.<br>Put up yellow traps.</p></td></tr>
              </tbody></table>
          - card: Is this plant safe for dogs?
            owner: Tomás Ferreira
            verification: TRUSTED
            tags: [Plants, FAQ]
            created: 2024-01-15T12:00:00Z
            modified: 2026-04-11T12:00:00Z
            lastVerified: 2026-04-11T12:00:00Z
            content: |
              <section class="ghq-card-content__callout" data-ghq-color="red"><h3>If an animal has eaten a leaf</h3><p>Tell the customer to call a vet now. Then call us: <a href="tel:+15550142">+1 555 0142</a>.</p></section>
              <details><summary><strong>Safe 🐕</strong></summary><div><ul><li>Areca palm</li><li>Boston fern</li><li>Calathea</li></ul></div></details>
              <details><summary><strong>Not safe</strong></summary><div><ul><li>Monstera</li><li>Pothos</li></ul>
                <details><summary>What to offer in their place</summary><div><p>A parlour palm takes the same light.</p></div></details></div></details>
      - card: Care visit checklist
        owner: Tomás Ferreira
        verification: NEEDS_VERIFICATION
        tags: [Checklist]
        created: 2023-04-03T07:00:00Z
        modified: 2026-02-17T07:00:00Z
        content: |
          ## At each visit

          - [x] Sign in at the reception
          - [ ] Check the moisture of every pot
          - [ ] Turn each plant by a quarter
            - [ ] Trees only if two of you are there

          > [!WARNING]
          > Never water a plant that stands above a socket. Move it first.

          | Light | Water every |
          |---|---|
          | Window | 7 days |
          | Corridor | 14 days |
  - folder: Talking to customers
    items:
      - card: Tone of voice
        owner: Mara Lindqvist
        verification: TRUSTED
        tags: [Writing]
        created: 2023-02-07T09:00:00Z
        modified: 2026-05-19T09:00:00Z
        lastVerified: 2026-05-19T09:00:00Z
        content: |
          <p data-text-align="center"><span style="color:#9013fe"><strong>Warm, short, and specific.</strong></span></p>
          <ul><li>Say what happens next, and when.</li><li>One plant pun a message is plenty.</li><li>Greet people in their language: Hej, Olá, こんにちは, مرحبا.</li></ul>
          <p>Here is Mara reading three real replies aloud:</p>
          <div class="ghq-card-content__iframe-responsive-wrapper"><iframe src="https://video.fernway.example/embed/tone-of-voice"></iframe></div>
      - card: Escalations
        owner: Mara Lindqvist
        verification: NEEDS_VERIFICATION
        tags: [Policy]
        created: 2023-08-22T09:00:00Z
        modified: 2026-03-03T09:00:00Z
        comments:
          - { by: Tomás Ferreira, date: 2026-11-12T16:20:00Z, text: Who takes water damage while Mara is away in January? }
        content: |
          <p>Escalate when there is <strong>water damage</strong>, an injury, or a <a href="{{card:Refund policy}}">refund</a> beyond your limit.</p>
          <p>Write to <a href="mailto:leads@fernway.example">leads@fernway.example</a>. Who answers when is in this chart:</p>
          <p><a data-ghq-card-content-type="FILE" href="{{file:escalation.drawio}}">Escalation path.drawio</a></p>
      - Refund policy
  - card: Price list 2024
    owner: Jonas Okafor
    archived: true
    created: 2023-12-01T09:00:00Z
    modified: 2025-01-02T09:00:00Z
    content: <p>Desk plants cost €5 a month with full care.</p>
