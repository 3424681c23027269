// What happened is also the reason for a request, until the crew writes its own.

const form = document.querySelector("form.request");
const { reason } = form.elements;
const answers = [...form.querySelectorAll("[name=about]")];
const wordsOf = (answer) => (answer.value === "other" ? "" : `${answer.parentElement.textContent.trim()}.`);

for (const answer of answers) {
  answer.addEventListener("input", () => {
    if (["", ...answers.map(wordsOf)].includes(reason.value.trim())) reason.value = wordsOf(answer);
    // Leaves room for its fields and for what they come to.
    answer.scrollIntoView({ block: "start" });
  });
}
