"""``make lint`` checks the layers. This also covers a module that imports its own package."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_through_others_even_lazily():
    graph = grimp.build_graph("balancing", exclude_type_checking_imports=True, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # a cycle raises, with its modules
    assert order.index("balancing.errors") < order.index("balancing.plot")
