"use strict";

const POLL_MS = 2000;
const watcherLine = document.getElementById("watcher");
const searchBox = document.getElementById("search");
const moreButton = document.getElementById("more");
let watcher = null;

// Called by live/journal.js. The reader's place travels through the reload in the tab's history.
function reloadUnless(stamp) {
  const own = document.querySelector("meta[name=stamp]").content;
  const tried = history.state && history.state.tried;
  const isTriedJustNow = tried && tried.stamp === stamp && Date.now() - tried.at < 30000;
  if (stamp === own || isTriedJustNow) return;
  const place = searchBox && {
    text: searchBox.value,
    isTyping: document.activeElement === searchBox,
    rows: shownRows(),
  };
  history.replaceState({ tried: { stamp, at: Date.now() }, place, top: scrollY }, "");
  location.reload();
}

function shownRows() {
  return document.querySelectorAll("#batches tr:not([hidden])").length;
}

function returnToPlace({ tried, place, top }) {
  if (place && searchBox) {
    searchBox.value = place.text;
    searchBox.dispatchEvent(new Event("input"));
    while (shownRows() < place.rows && !moreButton.hidden) moreButton.click();
    if (place.isTyping) searchBox.focus({ preventScroll: true });
  }
  scrollTo(0, top);
  history.replaceState({ tried }, "");
}

// Called by live/watcher.js. A watcher that has died cannot say so: the reader's clock does.
function showWatcher(news) {
  watcher = news;
  const isStale = watcher.stale_at && Date.now() > Date.parse(watcher.stale_at);
  const isWell = watcher.stale_at && !isStale;
  watcherLine.hidden = false;
  watcherLine.className = "screen " + (isWell ? "pass" : "verdict fail");
  watcherLine.textContent = isStale ? watcher.text_if_stale : watcher.text;
  const listed = [...document.querySelectorAll(".problems tr")].map((row) => row.textContent);
  const lines = watcher.problems
    .filter(({ path, text }) => !listed.some((row) => row.includes(path) && row.includes(text)))
    .map(({ path, text }) => {
      const line = document.createElement("p");
      line.className = "verdict warn";
      line.textContent = path ? path + ": " + text : text;
      return line;
    });
  document.getElementById("watcher-problems").replaceChildren(...lines);
}

function poll() {
  if (watcher) showWatcher(watcher);
  markOverdue();
  for (const name of ["watcher", "journal"]) {
    const script = document.createElement("script");
    script.src = "live/" + name + ".js?" + Date.now();
    script.onload = script.onerror = () => script.remove();
    document.head.append(script);
  }
}

if (history.state && "top" in history.state) returnToPlace(history.state);
poll();
setInterval(poll, POLL_MS);
