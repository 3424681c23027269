// Follows a report until it is made.

const job = document.getElementById("job");

while (job.querySelector("progress")) {
  await new Promise((resolve) => setTimeout(resolve, 700));
  const response = await fetch(location.href).catch(() => null);
  if (!response) continue;
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("job");
  if (!fresh) {
    location.reload();
    break;
  }
  job.replaceChildren(...fresh.childNodes);
}
