"""`antagon analyze --muller`"""

from collections import Counter
from pathlib import Path

from antagon.errors import InputError
from antagon.model.numerals import count_of
from antagon_cli.console import note, progress_display, report
from antagon_cli.options.common import new_folder

_FILES = ("muller.csv", "muller.png", "muller.pdf")


def report_muller(file: Path, out: Path | None, *, overwrite: bool, quiet: bool, json: bool) -> None:
    from antagon.analysis.muller import COLUMNS, OF_DEMES, OF_SURFACE, Muller
    from antagon.geometry import geometry_of
    from antagon.io.outputs import check_output_folder
    from antagon.io.run_file.reader import files_of, open_run
    from antagon.io.tables.writer import write_table
    from antagon.model.scenario import strains_of
    from antagon.plots.muller import plot_muller
    from antagon.simulation.muller.clones import LARGE_SHARE, MAX_CLONES, nested_clones
    from antagon.simulation.muller.replay import replay_of
    from antagon.studies.analyze import is_run

    if file.exists() and not is_run(file):
        raise InputError(f"--muller needs a run.h5 or its folder, and {file} is neither.", "muller")
    folder = out or new_folder("antagon-analysis")
    check_output_folder(folder, _FILES, overwrite=overwrite)
    run = open_run(file)
    files, geometry, strains = files_of(run), geometry_of(run.scenario), strains_of(run.scenario)
    with progress_display(quiet) as progress:
        if geometry.has_demes or (geometry.keeps_cells and files.record.store == "surface"):
            muller = Muller.of_strains(run.series, OF_DEMES if geometry.has_demes else OF_SURFACE)
        else:
            muller = nested_clones(replay_of(run.scenario, files, None, progress), files.generation, progress)
        progress("Writing", 0, 0)
        write_table(folder / _FILES[0], COLUMNS, muller.rows(strains))
        changes = [change.generation for change in run.changes if 0 < change.generation < files.generation]
        plot_muller(muller, strains, changes, folder / "muller")

    kinds = Counter(band.kind for band in muller.bands)
    founders, mutants = kinds["founder"] + kinds["paint"], kinds["mutant"]
    notes = [muller.limitation] if muller.limitation else []
    if founders + mutants == MAX_CLONES:
        notes.append(f"Only the {MAX_CLONES} largest clones are drawn, so the pools hold some above {LARGE_SHARE:.0%}.")
    if not quiet:
        for text in notes:
            note(text)
    clones = (
        "" if muller.limitation else f", with {count_of(founders, 'founder')} and {count_of(mutants, 'mutant clone')}"
    )
    text = f"Drew generations 0 to {files.generation:,}{clones}.\nThe table and the plot are in {folder}."
    summary = {"generation": files.generation, "founders": founders, "mutant_clones": mutants, "notes": notes}
    report(summary | {"files": [folder / name for name in _FILES]}, text, as_json=json, quiet=quiet)
