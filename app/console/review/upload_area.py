"""The place where files are dropped in."""

import tempfile
from collections.abc import Awaitable, Callable
from pathlib import Path

from nicegui import ui
from nicegui.events import MultiUploadEventArguments

from ....rigs import VentlabError
from ....traces.limits import MAX_FILE_BYTES
from ..frame import Frame
from ..state.review.uploaded_files import drop_saved
from .parts import WATCHING, in_turn, refuse, url

_HEADER = """
    <div class="rv-drop-face">
      <q-icon name="upload_file" size="22px" />
      <span v-if="props.isUploading">Sending… {{ props.uploadProgressLabel }}</span>
      <span v-else>Drop traces here, or click to choose</span>
      <q-uploader-add-trigger />
    </div>"""
# A file let go anywhere on the page is taken too: the browser would otherwise leave the console to show it.
_CATCH = """<script>
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  if (event.dataTransfer.files.length) getElement(%d).$refs.qRef.addFiles(event.dataTransfer.files);
});
</script>"""


def drop_zone(page: Frame, folder: Path, on_several: Callable[[], Awaitable[None]]) -> None:
    """A lone shot is opened at once."""

    async def take(event: MultiUploadEventArguments) -> None:
        try:
            if not page.may_edit():
                raise VentlabError(WATCHING)
            # By way of the disk: copying a large file in memory would hold up the thread that guards the rig.
            with tempfile.TemporaryDirectory(prefix="ventlab-", ignore_cleanup_errors=True) as aside:
                paths = [Path(aside, str(index)) for index in range(len(event.files))]
                for file, path in zip(event.files, paths, strict=True):
                    await file.save(path)
                keys = await in_turn(drop_saved, folder, [(f.name, p) for f, p in zip(event.files, paths, strict=True)])
        except (VentlabError, OSError) as error:
            refuse(error)
            return
        finally:
            upload.reset()
        if len(keys) == 1:
            ui.navigate.to(url("shot", *keys))
        else:
            ui.notify(f"{len(keys)} shots were added.")
            await on_several()

    def failed() -> None:
        upload.reset()
        refuse("the files did not arrive. None are taken while the rig is armed; drop them again.")

    upload = ui.upload(multiple=True, auto_upload=True, max_total_size=MAX_FILE_BYTES, on_multi_upload=take)
    upload.on_rejected(lambda: refuse(f"a drop may hold {MAX_FILE_BYTES / 1e9:g} GB, and each file only once."))
    upload.on("failed", failed, args=[])
    upload.props("flat").classes("rv-drop").add_slot("header", _HEADER)
    ui.add_head_html(_CATCH % upload.id)
