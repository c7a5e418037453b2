from antagon.io.run_file.reader import files_of
from antagon.model.rule import Rule
from antagon.model.strains import MUTANT, RESIDENT
from antagon.progress import silent
from antagon.simulation.run_history import RunHistory


def steered(scenario):
    """A run with paint at its start, a change of rule, and paint on the way. It stops two generations early."""
    history = RunHistory.started(scenario, 1, silent)
    history.paint(range(history.frame().cells.size - 30, history.frame().cells.size), MUTANT)
    history.seek(2)
    history.set_rule(Rule(-0.5, 0.25))
    history.seek(3)
    history.paint(range(history.frame().cells.size // 3, history.frame().cells.size, 2), RESIDENT)
    history.seek(scenario.generations - 2)
    return history


def regenerated(run):
    """Generation 0 of a stored run, from its record alone. Growing it gives the stored cells again."""
    record = files_of(run).record
    history = RunHistory.started(record.scenario, None, silent)
    for stroke in record.strokes:
        if not stroke.generation:
            history.paint(stroke.cells, stroke.strain)
    history.changes, history.strokes = list(record.changes), list(record.strokes)
    return history
