// Keys, buttons, the mouse and fingers; and the start.
const Controls = (() => {
  const SWIPE_PX = 45, TAP_PX = 10, SAVE_AFTER_MS = 300, WHEEL_PX = 60, WIDE = "(min-width: 900px)";
  const { settings } = View, { byId } = Panel, { state } = Work;
  let drag = null, wheeled = 0, saveTimer = 0, byPointer = false, unsent = false;

  function save() {
    clearTimeout(saveTimer);
    byId("not-kept").hidden = Work.save();
  }

  // Paging may be fast, so its saving waits. A decision is saved at once.
  function update(lazily) {
    Panel.show();
    if (!lazily) return save();
    clearTimeout(saveTimer);
    saveTimer = setTimeout(save, SAVE_AFTER_MS);
  }

  function showTraces() {
    if (!matchMedia(WIDE).matches) document.body.dataset.tab = "eeg";
  }

  function revealCard() {
    const card = View.chosen && byId(`group-${View.chosen.group}`);
    if (card) card.scrollIntoView({ block: "nearest" });
  }

  // The same decision again takes it back. A new one moves on to the next finding.
  function decide(value) {
    if (!View.chosen || View.chosen.mark) return;
    const { group, member } = View.chosen, again = Work.ownDecision(group, member) === value;
    Work.decide(group, member, again ? null : value);
    unsent = true;
    if (!again && View.moveOn()) revealCard();
  }

  function addMark() {
    if (byId("mark").disabled) return;
    const times = View.cursor.map(end => end.timeS), onset = Math.min(...times), duration = Math.max(...times) - onset;
    const { plus, minus, isEcg } = Paper.rows()[View.cursor[0].row], last = state.marks[state.marks.length - 1];
    const channels = isEcg ? [] : [plus, minus].filter(n => n !== null).map(n => DATA.labels[n]);
    const mark = { onset, duration, channels, kind: last && last.kind !== "seizure" ? last.kind : "sharp-wave" };
    state.marks.push(mark);
    Object.assign(View, { chosen: { mark }, lastMark: mark, cursor: [] });
    unsent = true;
  }

  // A seizure outlasts the page, so the mark that was last chosen or made is meant.
  function endMark() {
    const mark = View.chosen && View.chosen.mark || View.lastMark, end = View.cursor[View.cursor.length - 1];
    if (!mark || byId("end").disabled || end.timeS <= mark.onset) return;
    mark.duration = end.timeS - mark.onset;
    Object.assign(View, { chosen: { mark }, cursor: [] });
  }

  function removeMark() {
    if (!View.chosen || !View.chosen.mark) return;
    state.marks.splice(state.marks.indexOf(View.chosen.mark), 1);
    View.chosen = View.lastMark = null;
  }

  function toggleMachine() {
    settings.machine = !settings.machine;
    View.goTo(settings.startS);
  }

  function replyFile() {
    return Reply.file(state.answer, Work.allMarks(), state.seen);
  }

  function saveFile() {
    const link = document.createElement("a"), { kit, visit } = DATA.address || {};
    link.href = URL.createObjectURL(new Blob([replyFile()], { type: "application/json" }));
    link.download = kit ? `reply-${kit}-${visit}.json` : "reply.json";
    link.click();
    unsent = false;
  }

  // The clipboard's own interface is missing on a page that came over plain HTTP.
  function copyText() {
    byId("reply").select();
    byId("copied").hidden = !document.execCommand("copy");
    unsent = false;
  }

  function postReply() {
    byId("post").elements.reply.value = replyFile();
    unsent = false;
    byId("post").submit();
  }

  const ACTIONS = {
    back: ({ shiftKey }) => View.turn(-1, shiftKey),
    forward: ({ shiftKey }) => View.turn(1, shiftKey),
    first: () => View.goTo(0),
    last: () => View.goTo(Signal.seconds),
    larger: () => View.cycle("sensitivity", -1),
    smaller: () => View.cycle("sensitivity", 1),
    faster: () => { View.cycle("timeBase", -1); keepInSight(); },
    slower: () => { View.cycle("timeBase", 1); keepInSight(); },
    montage: () => { View.cycle("montage", 1, true); View.cursor = []; },
    lowPass: () => View.cycle("lowPassHz", -1, true),
    clip: () => { settings.clip = !settings.clip; },
    previous: () => { View.step(-1); revealCard(); },
    next: () => { View.step(1); revealCard(); },
    accepted: () => decide("accepted"),
    rejected: () => decide("rejected"),
    mark: addMark,
    end: endMark,
    remove: removeMark,
    machine: toggleMachine,
    // Between a group side by side and its members on their pages.
    zoom: () => {
      const { group } = View.chosen || {};
      if (View.inGallery()) View.choose({ group, member: View.firstMember });
      else if (group !== undefined && View.isBrief(group)) View.openGroup(group);
    },
    leave: () => { View.cursor = []; View.goTo(settings.startS); },
    tab: (_, { tab }) => { document.body.dataset.tab = tab; },
    tools: () => document.body.classList.toggle("all-tools"),
    group: (_, { group }) => { View.openGroup(+group); showTraces(); },
    member: (_, { group, member }) => { View.choose({ group: +group, member: +member }); showTraces(); },
    own: (_, { mark }) => { View.choose({ mark: View.lastMark = state.marks[mark] }); showTraces(); },
    whole: (_, { group, decision }) => {
      Work.decide(+group, null, Work.ownDecision(+group, null) === decision ? null : decision);
      unsent = true;
    },
    copy: copyText,
    share: () => { navigator.share({ text: byId("reply").value }).catch(() => {}); },
    save: saveFile,
    post: postReply,
  };
  const REPEATING_KEYS = {
    arrowleft: "back", arrowright: "forward", pageup: "back", pagedown: "forward", home: "first", end: "last",
    arrowup: "larger", arrowdown: "smaller", "+": "faster", "=": "faster", "-": "slower", p: "previous", n: "next",
  };
  const KEYS = {
    a: "accepted", r: "rejected", m: "mark", e: "end", delete: "remove", backspace: "remove",
    h: "machine", b: "montage", l: "lowPass", c: "clip", enter: "zoom", escape: "leave",
  };

  // After a change of time base.
  function keepInSight() {
    if (View.inGallery()) return;
    const item = View.chosenItem(), [end] = View.cursor;
    if (end && Paper.place(end)) View.goTo(end.timeS - View.seconds() / 2);
    else if (item && item.onset >= settings.startS + View.seconds()) View.choose(View.chosen);
    else View.goTo(settings.startS);
  }

  function onKey(event) {
    byPointer = false;
    const key = (event.key || "").toLowerCase(), { target } = event;
    const typing = target.matches("select, textarea, input:not([type=checkbox])");
    if (typing || event.ctrlKey || event.metaKey || event.altKey || !byId("frame").clientWidth) return;
    if (key === "enter" && target.matches("button, summary")) return;
    const action = REPEATING_KEYS[key] || !event.repeat && KEYS[key];
    if (!action) return;
    event.preventDefault();
    ACTIONS[action](event);
    update(key in REPEATING_KEYS);
  }

  function onClick(event) {
    const control = event.target.closest("[data-do]");
    if (!control) return;
    if (byPointer) control.blur();
    ACTIONS[control.dataset.do](event, control.dataset);
    update();
  }

  function onInput({ target }) {
    const { id, name, value } = target;
    if (target.form === byId("form")) {
      state.answer[name] = target.type === "checkbox" ? target.checked : value;
      byId("copied").hidden = unsent = true;
    } else if (id in View.CHOICES) {
      settings[id] = View.CHOICES[id][target.selectedIndex];
      if (id === "montage") View.cursor = [];
      if (id === "timeBase") keepInSight();
    } else if (id === "kind") View.chosen.mark.kind = value;
    else if (id === "language") Panel.speak(Work.own.language = value);
    else if (id === "calibration") Work.own.pxPerMm = +value;
    else if (id === "clip") ACTIONS.clip();
    else if ("machine" in target.dataset) toggleMachine();
    // A list that kept the focus would take the arrow keys.
    if (byPointer && target.tagName === "SELECT") target.blur();
    update();
  }

  function pointOf(event, id) {
    const { left, top } = byId(id).getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function seek(event) {
    View.goTo(Timeline.timeAt(pointOf(event, "timeline")[0]) - View.seconds() / 2);
    update(true);
  }

  // A finger has no drag to spare for measuring, so its second tap sets the other end.
  function tap(event, id) {
    const [x, y] = pointOf(event, id), { column, label, row, timeS } = Paper.at(x, y), { cursor } = View;
    if (!column) {
      if (id === "traces") settings.muted = settings.muted.includes(label) ? settings.muted.filter(each => each !== label) : [...settings.muted, label];
    } else if (View.inGallery()) {
      if (column.item) View.choose({ group: View.chosen.group, member: column.member });
    } else if (id === "head") View.chosen = Paper.markAt(x) || View.chosen;
    else if (cursor.length && (event.shiftKey || event.pointerType !== "mouse" && cursor.length === 1 && Paper.place(cursor[0]))) {
      View.cursor = [cursor[0], { row: cursor[0].row, timeS }];
    } else View.cursor = [{ row, timeS }];
  }

  function onPointerDown(event) {
    byPointer = true;
    const { id } = event.target;
    drag = null;
    if (event.button || !event.isPrimary || !["traces", "head", "timeline"].includes(id)) return;
    drag = { id, x: event.clientX, y: event.clientY, from: id === "traces" && Paper.at(...pointOf(event, id)) };
    event.target.setPointerCapture(event.pointerId);
    if (id === "timeline") seek(event);
  }

  function onPointerMove(event) {
    if (!drag) return;
    if (drag.id === "timeline") return seek(event);
    const { from } = drag, far = Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 3;
    if (event.pointerType !== "mouse" || !from.column || View.inGallery() || !(far || drag.measures)) return;
    const to = Paper.at(Math.max(pointOf(event, "traces")[0], from.column.x), 0);
    View.cursor = [from, to].map(({ timeS }) => ({ row: from.row, timeS }));
    drag.measures = true;
    Panel.showCursor();
  }

  function onPointerUp(event) {
    const ended = drag;
    drag = null;
    if (!ended || ended.measures || ended.id === "timeline") return;
    const across = event.clientX - ended.x, down = event.clientY - ended.y;
    if (Math.abs(across) > Math.max(SWIPE_PX, Math.abs(down))) View.turn(-Math.sign(across));
    else if (Math.hypot(across, down) < TAP_PX) tap(event, ended.id);
    update(true);
  }

  // By seconds. Where the rows need scrolling, only a sideways wheel moves in time.
  function onWheel(event) {
    const frame = byId("frame"), scrolls = frame.scrollHeight > frame.clientHeight + 1;
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (event.target.id !== "traces" || event.ctrlKey || scrolls && !sideways) return;
    event.preventDefault();
    wheeled += (sideways ? event.deltaX : event.deltaY) * (event.deltaMode ? WHEEL_PX : 1);
    if (Math.abs(wheeled) < WHEEL_PX) return;
    View.turn(Math.sign(wheeled), true);
    wheeled = 0;
    update(true);
  }

  function start() {
    const listeners = {
      keydown: onKey, click: onClick, input: onInput, pointerdown: onPointerDown, pointermove: onPointerMove,
      pointerup: onPointerUp, pointercancel: () => { drag = null; }, submit: event => event.preventDefault(),
      visibilitychange: save,
    };
    for (const [type, listener] of Object.entries(listeners)) document.addEventListener(type, listener);
    document.addEventListener("wheel", onWheel, { passive: false });
    addEventListener("resize", () => update(true));
    addEventListener("pagehide", save);
    addEventListener("beforeunload", event => { if (unsent && !Work.save()) event.preventDefault(); });
    Panel.speak(Work.own.language);
    document.body.classList.add("live");
    document.body.dataset.tab = "summary";
    View.goTo(settings.startS);
    update(true);
    // Most samples follow this script. A page that lacked its own is drawn again when they come.
    const waiting = setInterval(() => { if (Signal.hasCaughtUp()) update(true); }, 20);
    document.addEventListener("DOMContentLoaded", () => {
      clearInterval(waiting);
      const cutShort = document.body.classList.toggle("cut-short", !Signal.hasArrived(Signal.seconds));
      if (cutShort || Signal.hasCaughtUp()) Panel.show();
      save();
    });
  }

  return { start };
})();

Controls.start();
