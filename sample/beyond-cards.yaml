# These are the sample's templates, drafts, announcements and Pages, in the form of Guru's replies.
people:
  - &elif { firstName: Elif, lastName: Demir, email: elif@fernway.example }
  - &jonas { firstName: Jonas, lastName: Okafor, email: jonas@fernway.example }
  - &mara { firstName: Mara, lastName: Lindqvist, email: mara@fernway.example }
  - &noor { firstName: Noor, lastName: Haddad, email: noor@fernway.example }
templates:
  - id: id-of-company
    templateTitle: company
    description: One card for each customer or prospect.
    collection: { id: "{{id:Sales}}" }
    createdBy: *noor
    dateCreated: 2024-02-05T09:00:00.000+0000
    content: <p><b>Industry:</b></p><p><b>Desks:</b></p><p><b>Website:</b></p><p><b>Customer:</b> yes or no</p>
  - id: id-of-contact
    templateTitle: contact
    collection: { id: "{{id:Sales}}" }
    content: <p><b>Company:</b></p><p><b>Role:</b></p><p><b>E-mail:</b></p><p><b>Phone:</b></p>
  - id: id-of-deal
    templateTitle: deal
    description: One card for each offer.
    collection: { id: "{{id:Sales}}" }
    createdBy: *noor
    dateCreated: 2024-02-05T09:30:00.000+0000
    content: <p><b>Stage:</b> Lead</p><p><b>Company:</b></p><p><b>Value:</b></p><p><b>Close date:</b></p>
drafts:
  - id: "{{id:Working from abroad}}"
    title: Working from abroad
    collection: { id: "{{id:Company Handbook}}" }
    user: *elif
    lastModified: 2026-09-14T15:20:00.000+0000
    content: <p>Up to four weeks a year, if somebody waters your desk plant.</p>
announcements:
  - alertId: "{{id:Announcement of holidays}}"
    card: { id: "{{id:Holidays and sick days}}" }
    cardTitle: Holidays and sick days
    note: Everybody has three more days from this year on. Please confirm that you have read the new rules.
    groups: [{ name: All Members }]
    sentBy: *elif
    dateSent: 2026-01-08T10:00:00.000+0000
    readCount: 2
    unreadCount: 1
    receipts:
      - { user: *jonas, announcementViewedAt: 2026-01-08T10:12:00.000+0000, announcementReadAt: 2026-01-08T10:15:00.000+0000 }
      - { user: *mara, announcementViewedAt: 2026-01-09T07:40:00.000+0000, announcementReadAt: 2026-01-09T07:41:00.000+0000 }
      - { user: *noor }
pages:
  - id: "{{id:Welcome to Fernway}}"
    title: Welcome to Fernway
    heroImage: "{{file:fern.svg}}"
    lastModified: 2026-06-01T08:00:00.000+0000
    lastModifiedBy: *elif
    grants: [{ id: All Members, type: user-group, permissionType: VIEWER }]
    jsonContent: >-
      [{"type":"section","children":[{"type":"heading","children":[{"text":"New here?"}]},
      {"type":"paragraph","children":[{"text":"Read this "},{"text":"before","bold":true},{"text":" you water anything."}]},
      {"type":"card-tile","cardId":"{{id:Your first day}}","children":[{"text":""}]}]}]
