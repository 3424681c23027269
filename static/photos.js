// Keeps each photo that is taken: a file input alone forgets the last one when the camera is used again.

const picker = document.querySelector(".photo-picker");
picker.classList.add("scripted");
picker.addEventListener("change", ({ target }) => {
  for (const file of target.files) {
    const kept = Object.assign(document.createElement("input"), { type: "file", name: "photo", hidden: true });
    const transfer = new DataTransfer();
    transfer.items.add(file);
    kept.files = transfer.files;
    const item = document.createElement("li");
    item.append(Object.assign(new Image(), { src: URL.createObjectURL(file), alt: file.name }), kept);
    picker.querySelector(".thumbs").append(item);
  }
  target.value = "";
});
