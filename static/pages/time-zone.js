// A new project most likely keeps the time of the browser that creates it.

document.getElementById("time_zone").value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
