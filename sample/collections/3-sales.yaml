folder: Sales
description: Who we sell to, and where each deal stands.
emoji: ":handshake:"
groups: [Sales Team, Founders]
items:
  - card: How we qualify a lead
    owner: Noor Haddad
    verification: TRUSTED
    interval: 90
    tags: [How-to]
    created: 2024-02-05T09:00:00Z
    modified: 2026-09-01T09:00:00Z
    lastVerified: 2026-09-01T09:00:00Z
    content: |
      <p>A lead is worth a visit if it has <strong>daylight</strong>, <strong>twenty desks</strong> and somebody who signs.</p>
      <p>Quote from the <a href="{{card:Price list 2026}}">price list</a>, then add the company and the deal here.</p>
  - folder: Companies
    items:
      - card: Halden Architects
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: company
        created: 2026-01-10T09:00:00Z
        modified: 2026-11-11T09:00:00Z
        content: |
          <table><tbody>
            <tr><td>Industry</td><td>Design</td></tr>
            <tr><td>Desks</td><td>45</td></tr>
            <tr><td>Website</td><td><a href="https://halden.example">halden.example</a></td></tr>
            <tr><td>Customer</td><td>Yes</td></tr>
          </tbody></table>
          <h2>Notes</h2>
          <p>North light all day. They want nothing that flowers.</p>
      - card: Brightwater Clinic
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: company
        created: 2026-02-10T09:00:00Z
        modified: 2026-11-12T09:00:00Z
        content: |
          <table><tbody>
            <tr><td>Industry</td><td>Health</td></tr>
            <tr><td>Desks</td><td>120</td></tr>
            <tr><td>Website</td><td><a href="https://brightwater.example">brightwater.example</a></td></tr>
            <tr><td>Customer</td><td>No</td></tr>
          </tbody></table>
          <h2>Notes</h2>
          <p>Hydroculture only, since soil is not allowed on the wards.</p>
      - card: Okapi Games
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: company
        created: 2026-03-10T09:00:00Z
        modified: 2026-11-13T09:00:00Z
        content: |
          <table><tbody>
            <tr><td>Industry</td><td>Software</td></tr>
            <tr><td>Desks</td><td>80</td></tr>
            <tr><td>Website</td><td><a href="https://okapi.example">okapi.example</a></td></tr>
            <tr><td>Customer</td><td>Yes</td></tr>
          </tbody></table>
          <h2>Notes</h2>
          <p>The blinds are always down. Offer the low-light range.</p>
  - folder: Contacts
    items:
      - card: Ingrid Halden
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: contact
        created: 2026-02-10T09:00:00Z
        modified: 2026-11-12T09:00:00Z
        content: |
          <p><strong>Company:</strong> <a href="{{card:Halden Architects}}">Halden Architects</a><br><strong>Role:</strong> Partner</p>
          <p><strong>E-mail:</strong> ingrid@halden.example<br><strong>Phone:</strong> +1 555 0110</p>
      - card: Dr. Femi Adeyemi
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: contact
        created: 2026-03-10T09:00:00Z
        modified: 2026-11-13T09:00:00Z
        content: |
          <p><strong>Company:</strong> Brightwater Clinic<br><strong>Role:</strong> Head of facilities</p>
          <p><strong>E-mail:</strong> femi@brightwater.example<br><strong>Phone:</strong> +1 555 0123</p>
      - card: Kit Sorensen
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: contact
        created: 2026-04-10T09:00:00Z
        modified: 2026-11-14T09:00:00Z
        content: |
          <p><strong>Company:</strong> <a href="{{card:Okapi Games}}">Okapi</a><br><strong>Role:</strong> Office manager</p>
          <p><strong>E-mail:</strong> kit@okapi.example<br><strong>Phone:</strong> +1 555 0177</p>
  - folder: Deals
    items:
      - card: Halden roof terrace
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: deal
        created: 2026-03-10T09:00:00Z
        modified: 2026-11-13T09:00:00Z
        content: |
          <ul>
            <li>Company: <a href="{{card:Halden Architects}}">Halden Architects</a></li>
            <li>Contact: Ingrid Halden</li>
            <li>Stage: Won</li>
            <li>Value: €8,400.00</li>
            <li>Close date: 14 October 2026</li>
            <li>Products: Trees, Full care</li>
          </ul>
          <h2>Next step</h2>
          <p>Deliver before the first frost.</p>
      - card: Brightwater reception
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: deal
        created: 2026-04-10T09:00:00Z
        modified: 2026-11-14T09:00:00Z
        content: |
          <ul>
            <li>Company: <a href="{{card:Brightwater Clinic}}">Brightwater Clinic</a></li>
            <li>Contact: Dr. Femi Adeyemi</li>
            <li>Stage: Proposal</li>
            <li>Value: 12.750,50 €</li>
            <li>Close date: 2027-01-29</li>
            <li>Products: Green wall, Full care</li>
          </ul>
          <h2>Next step</h2>
          <p>Send the hygiene certificate.</p>
      - card: Okapi second floor
        owner: Noor Haddad
        verification: TRUSTED
        interval: 90
        template: deal
        created: 2026-05-10T09:00:00Z
        modified: 2026-11-15T09:00:00Z
        content: |
          <ul>
            <li>Company: <a href="{{card:Okapi Games}}">Okapi Games</a></li>
            <li>Contact: Kit Sorensen</li>
            <li>Stage: Lead</li>
            <li>Value: 3200</li>
            <li>Close date: 03/04/2027</li>
            <li>Products: Desk plants</li>
          </ul>
          <h2>Next step</h2>
          <p>Measure the light on a dark day.</p>
