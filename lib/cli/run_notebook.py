"""Runs a notebook in the Deno kernel: python run_notebook.py INPUT OUTPUT FOLDER. It stops at a cell that throws."""

import contextlib
import queue
import sys

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

LATE_OUTPUT_SECONDS = 0.25


class PatientClient(NotebookClient):
    """The Deno kernel can send a cell's outputs after it reports that it is idle, and nbclient would drop them."""

    async def _async_poll_output_msg(self, parent_msg_id: str, cell: nbformat.NotebookNode, cell_index: int) -> None:
        await super()._async_poll_output_msg(parent_msg_id, cell, cell_index)
        assert self.kc is not None
        with contextlib.suppress(queue.Empty):
            while True:
                message = await self.kc.iopub_channel.get_msg(timeout=LATE_OUTPUT_SECONDS)
                if message["msg_type"] != "status":
                    self.process_message(message, cell, cell_index)


def main(source: str, target: str, folder: str) -> None:
    notebook = nbformat.read(source, as_version=4)
    client = PatientClient(
        notebook, kernel_name="deno", timeout=600, record_timing=False, resources={"metadata": {"path": folder}}
    )
    failure = None
    try:
        client.execute()
    except CellExecutionError as error:
        failure = f"{error.ename}: {error.evalue}"
    nbformat.write(notebook, target)
    # The caller reads errors from the outputs. This covers a failure that left none.
    if failure and not any(out.output_type == "error" for cell in notebook.cells for out in cell.get("outputs", [])):
        sys.exit(failure)


if __name__ == "__main__":
    main(*sys.argv[1:])
