import pytest

from spanloom.finding import find


@pytest.mark.parametrize(
    ("question", "id"),
    [
        ("In what order should we repair the roads?", "construction.connection-time"),
        ("fiber rollout", "construction.connection-time"),
        ("restore links before their deadlines", "construction.lateness"),
        ("timetabling exams", "scheduling.exam-timetable"),
        ("how big a pipe do these cables need", "geometry.circle-packing"),
        ("chromatic number", "graphs.vertex-critical"),
        ("edge coloring", "graphs.edge-list-coloring"),
        ("shortest path", "routing.shortest-paths"),
        ("newsvendor", "online.newsboy"),
        ("which nodes make my network vulnerable", "graphs.integrity"),
        ("group testing", "biology.pooling-design"),
        ("when should I sell", "online.series-search"),
        ("machine maintenance", "scheduling.availability"),
        ("Steiner", "design.node-steiner"),
    ],
)
def test_a_question_in_a_users_words_finds_its_problem_among_the_first_three(question, id):
    assert id in [problem.id for problem in find(question)[:3]]


def test_filler_words_alone_find_nothing():
    assert find("how do I") == []
