from antagon.model.rule import Rule
from antagon.progress import silent
from antagon.simulation.course import Course


def steered(scenario):
    """A run with paint at its start, a change of rule, and paint on the way. It stops two generations early."""
    course = Course.started(scenario, 1, silent)
    course.paint(range(course.frame().cells.size - 30, course.frame().cells.size), yellow=True)
    course.seek(2)
    course.set_rule(Rule(-0.5, 0.25))
    course.seek(3)
    course.paint(range(course.frame().cells.size // 3, course.frame().cells.size, 2), yellow=False)
    course.seek(scenario.generations - 2)
    return course
