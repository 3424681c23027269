// Nothing is waited for without an end.

// Rejects with a TimeoutError after `seconds`, and aborts the signal that `work` was given.
// It counts ticks, so that the time for which a phone slept is not held against the work.
export function within(seconds, work) {
  const controller = new AbortController();
  return new Promise((resolve, reject) => {
    let left = seconds;
    const ticking = setInterval(() => {
      left -= 1;
      if (left > 0) return;
      clearInterval(ticking);
      reject(new DOMException("No answer", "TimeoutError"));
      controller.abort();
    }, 1000);
    new Promise((begin) => begin(work(controller.signal))).then(resolve, reject).finally(() => clearInterval(ticking));
  });
}
