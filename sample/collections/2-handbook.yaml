folder: Company Handbook
description: Working at Fernway.
emoji: 📘
items:
  - folder: People
    items:
      - card: Your first day
        owner: Elif Demir
        verification: TRUSTED
        tags: [Onboarding]
        created: 2023-01-16T08:00:00Z
        modified: 2026-08-03T08:00:00Z
        lastVerified: 2026-08-03T08:00:00Z
        content: |
          <h1>Before lunch</h1>
          <ul><li><p>Fetch your laptop</p><ul><li><p>Then <a href="{{card:Setting up your laptop}}">set it up</a></p></li></ul></li><li><p>Choose a desk plant. It is yours to keep alive.</p></li></ul>
          <h1>After lunch</h1>
          <p>Ride along on a care visit. The van leaves the yard at 13:30.</p>
          <p><img src="{{file:office-map.svg}}" alt="The ground floor, with the yard at the back" width="480"></p>
          <p>Joining Customer Care? Go on with <a href="{{card:Start here}}">their own introduction</a>.</p>
      - card: Holidays and sick days
        owner: Elif Demir
        verifier: "@People Team"
        verification: TRUSTED
        tags: [Policy]
        created: 2023-01-16T09:00:00Z
        modified: 2026-01-08T09:00:00Z
        lastVerified: 2026-07-08T09:00:00Z
        views: 412
        earlier:
          - modified: 2023-01-16T09:00:00Z
            content: |
              <p>You have <strong>25 days</strong> a year. None carry over.</p>
              <h2>If you are ill</h2>
              <p>Tell your lead by 9:00.<br>From the second day we need a doctor's note.</p>
        content: |
          <p>You have <strong>28 days</strong> a year. Up to five carry over, until the end of March.</p>
          <section class="ghq-card-content__callout" data-ghq-color="yellow"><p>April and May are repotting season. Ask <em>eight weeks</em> ahead for those.</p></section>
          <h2>If you are ill</h2>
          <p>Tell your lead by 9:00.<br>From the fourth day we need a doctor's note.</p>
      - card: Expenses
        owner: Jonas Okafor
        verification: STALE
        tags: [Policy, Finance]
        created: 2023-01-20T09:00:00Z
        modified: 2024-05-14T09:00:00Z
        content: |
          <b style="font-weight:normal" id="docs-internal-guid-4f1c"><p><span style="font-weight:700;color:#000000">Pay with the company card where you can.</span></p>
          <p><span style="color:#000000">Otherwise hand in the receipt </span><span style="font-style:italic;background-color:#ffff00">within 30 days</span><span>.</span></p>
          <table><thead><tr><th>What</th><th>Limit</th></tr></thead><tbody><tr><td>Lunch on the road<td>€14<tr><td>Hotel<td>€130<tr><td colspan="2">Parking fines are never paid.</table></b>
      - card: Salary bands
        owner: Elif Demir
        private: true
        created: 2024-03-01T09:00:00Z
        modified: 2026-03-01T09:00:00Z
        content: <p>For the People Team only.</p>
  - folder: Tools
    items:
      - card: Setting up your laptop
        owner: Sam Whitfield
        verification: TRUSTED
        tags: [IT, How-to]
        created: 2023-02-01T10:00:00Z
        modified: 2026-10-20T10:00:00Z
        lastVerified: 2026-10-20T10:00:00Z
        content: |
          <p>Switch on disk encryption, then run this in a terminal:</p>
          <pre class="ghq-card-content__code-block" data-ghq-code-block-prism="bash"><code class="ghq-card-content__code-block-line">fernway login --team care</code><code class="ghq-card-content__code-block-line"></code><code class="ghq-card-content__code-block-line">fernway install routes tickets</code></pre>
          <p>If it says <code>unknown team</code>, ask Sam. Developers also need the <a href="{{card:Sensor API}}">sensor API</a>.</p>
      - card: Sensor API
        owner: Sam Whitfield
        verification: NEEDS_VERIFICATION
        tags: [IT]
        created: 2024-09-09T10:00:00Z
        modified: 2026-06-02T10:00:00Z
        content: |
          # Reading a pot's sensor

          Each pot reports **once an hour**. See [the fields](#fields) below.

          ```json
          { "pot": "P-20417", "moisture": 0.31, "lux": 420 }
          ```

          <details><summary>Why is moisture sometimes null?</summary>

          The probe was lifted out of the soil, usually by a cleaner.

          </details>

          #### Fields

          1. `moisture`: from 0 (dust) to 1 (swamp)
          2. `lux`: the mean over the hour
      - card: Office Wi-Fi
        owner: Sam Whitfield
        verification: TRUSTED
        tags: [IT]
        created: 2023-02-01T11:00:00Z
        modified: 2026-02-01T11:00:00Z
        lastVerified: 2026-08-01T11:00:00Z
        content: |
          <p>There are two networks.</p>
          <div class="ghq-card-content__markdown" data-ghq-card-content-markdown-content="-%20**Greenhouse**%20%u2013%20for%20staff%0A-%20**Caf%E9**%20%u2013%20for%20guests"></div>
          <p>The sign by the door has the guests' password. It looks like this:
          <img src="data:image/svg+xml;utf8,%3Csvg xmlns='http://www.w3.org/2000/svg' width='200' height='60'%3E%3Crect width='200' height='60' rx='8' fill='%232f6b4f'/%3E%3Ctext x='100' y='38' font-size='20' text-anchor='middle' fill='white' font-family='sans-serif'%3EGuest Wi-Fi%3C/text%3E%3C/svg%3E"></p>
  - folder: Safety
    items:
      - card: Lifting heavy pots
        owner: Tomás Ferreira
        verification: TRUSTED
        tags: [Safety]
        created: 2023-03-13T07:00:00Z
        modified: 2026-03-13T07:00:00Z
        lastVerified: 2026-09-13T07:00:00Z
        content: |
          <p class="MsoNormal">A watered tree weighs up to <b>90 kg</b>.<o:p></o:p></p>
          <p style="mso-list:l0 level1 lfo1"><![if !supportLists]><span style="mso-list:Ignore">1.&nbsp;</span><![endif]>Over 20 kg, lift in pairs.</p>
          <p style="mso-list:l0 level1 lfo1"><![if !supportLists]><span style="mso-list:Ignore">2.&nbsp;</span><![endif]>Over 50 kg, take the trolley.</p>
          <p style="mso-list:l0 level2 lfo1"><![if !supportLists]><span style="mso-list:Ignore">o&nbsp;</span><![endif]>Strap the pot, never the trunk.</p>
      - card: Driving the van
        owner: Tomás Ferreira
        verification: NONE
        created: 2024-04-08T07:00:00Z
        modified: 2025-04-08T07:00:00Z
        content: |
          <p>The van is 2.6 m high. Most car parks are not.</p>
          <p>Charge it overnight, as <a href="https://vans.example/manual/charging">the maker's manual</a> shows:</p>
          <p><img src="https://vans.example/images/charging-port.png" width="320"></p>
  - card: Our values
    owner: Mara Lindqvist
    verification: TRUSTED
    created: 2023-01-09T08:00:00Z
    modified: 2025-01-09T08:00:00Z
    lastVerified: 2026-01-09T08:00:00Z
    content: |
      <blockquote>Grow slowly. Prune often. Leave every room greener.</blockquote>
      <p>That is all of them. 🌿</p>
  - card: What we stand for
    owner: Sam Whitfield
    verification: NEEDS_VERIFICATION
    created: 2023-02-01T08:00:00Z
    modified: 2023-02-01T08:00:00Z
    content: |
      <p>Grow slowly. Prune often. Leave every room greener.</p>
      <p>That is all of them. 🌿</p>
  - card: Summer party 2023
    owner: Sam Whitfield
    verification: NONE
    created: 2023-06-01T08:00:00Z
    modified: 2023-06-20T08:00:00Z
    lastViewed: 2023-07-07T08:00:00Z
    content: |
      <p>Friday at five, in the yard. Bring a cutting to swap.</p>
