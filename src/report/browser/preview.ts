// This is the one script of a preview. A page that was opened from a folder cannot read a file, so the report opens a
// preview in a hidden frame, and is handed what it shows.

if (parent !== window) {
  // The report is in another folder, so it needs the whole address of each picture.
  for (const picture of document.images) picture.setAttribute("src", picture.src);
  parent.postMessage(document.body.innerHTML, location.protocol === "file:" ? "*" : location.origin);
}
