"""What Gmsh puts into a file is used or mentioned, and the exports give its groups back."""

import subprocess

import gmsh
import meshio
import numpy
import pytest

SQUARE = """
    Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Point(3) = {1, 1, 0, 0.3}; Point(4) = {0, 1, 0, 0.3};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
    Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
"""
# A second square, on the right of the first, and joined to it by the line 2 or else by its own line 8.
NEIGHBOUR = """
    Point(5) = {2, 0, 0, 0.3}; Point(6) = {2, 1, 0, 0.3}; Line(5) = {2, 5}; Line(6) = {5, 6}; Line(7) = {6, 3};
"""
GROUPED = f"""{SQUARE} {NEIGHBOUR}
    Curve Loop(2) = {{5, 6, 7, -2}}; Plane Surface(2) = {{2}};
    Physical Surface("whole", 20) = {{1, 2}}; Physical Surface("a <b> & c", 30) = {{2}};
    Physical Curve("inlet", 1) = {{4}}; Physical Curve("ends", 12) = {{4, 6}};
    Physical Curve("wire", 20) = {{2}}; Physical Curve(14) = {{1}};
"""
# The length or area of each group, and the x of its centroid.
GROUPS = {
    (1, 1, "inlet"): (1, 0),
    (1, 12, "ends"): (2, 1),
    (1, 14, ""): (1, 0.5),
    (1, 20, "wire"): (1, 1),
    (2, 20, "whole"): (2, 1),
    (2, 30, "a <b> & c"): (1, 1.5),
}


@pytest.fixture
def check(command, tmp_path):
    """Checks an experiment on the last mesh, and returns the exit status and the messages."""

    def run(rules="", path="two-materials.msh"):
        experiment = f"domain: {{shape: file, path: {path}}}\nproblem: {{source: 1, boundary: [{rules}]}}\n"
        (tmp_path / "own.yaml").write_text(experiment + "stop: {iterations: 4}\n")
        done = subprocess.run([command, "check", "own.yaml"], cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, done.stderr

    return run


def assert_says(outcome, status, *phrases):
    assert outcome[0] == status and all(phrase in outcome[1] for phrase in phrases), outcome


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("binary", [0, 1])
def test_periodic_sides_get_a_warning(mesh, check, version, binary):
    mesh(SQUARE, MshFileVersion=version, Binary=binary)
    assert check() == (0, "")
    mesh(SQUARE + "Periodic Curve{2} = {4} Translate{1, 0, 0};", MshFileVersion=version, Binary=binary)
    assert_says(check(), 0, "$Periodic")


@pytest.mark.parametrize("binary", [0, 1])
def test_one_partition_is_never_taken_for_the_domain(mesh, check, binary):
    def partitioned(**options):
        mesh(GROUPED, lambda: gmsh.model.mesh.partition(3), Binary=binary, **options)

    for version in (2.2, 4.1):
        partitioned(MshFileVersion=version, PartitionSplitMeshFiles=1)
        for part in (1, 3):
            assert_says(check(path=f"two-materials_{part}.msh"), 2, "partitioned")
    partitioned(MshFileVersion=2.2)
    assert_says(check(), 0, "partitioned")


def test_groups_lost_to_save_all_are_explained(mesh, check):
    mesh(GROUPED, MshFileVersion=2.2, SaveAll=1)
    for group in ("inlet", 14):
        assert_says(check(f"{{group: {group}, neumann: 0}}"), 2, "Mesh.SaveAll", "4.1")


@pytest.mark.parametrize("gap", [0, 1e-7, 1e-4])
@pytest.mark.parametrize("nodes", [5, 8])
def test_a_seam_gets_a_message_unless_groups_name_it(mesh, check, gap, nodes):
    geometry = f"""{SQUARE} {NEIGHBOUR}
        Point(7) = {{1 + {gap}, 0.5, 0}}; Line(8) = {{2, 7}}; Line(9) = {{7, 3}};
        Transfinite Curve{{2}} = 9; Transfinite Curve{{8, 9}} = {nodes};
        Curve Loop(2) = {{5, 6, 7, -9, -8}}; Plane Surface(2) = {{2}};
        Point(8) = {{1, 2, 0, 0.3}}; Line(10) = {{6, 8}}; Line(11) = {{8, 4}};
        Curve Loop(3) = {{3, -7, 10, 11}}; Plane Surface(3) = {{3}};
    """
    mesh(geometry)
    if gap == 0 and nodes == 8:
        assert_says(check(), 2, "hangs")
    else:
        assert_says(check(), 0, "seam at (1.0")
    mesh(geometry + 'Physical Surface(1) = {1, 2, 3}; Physical Curve("crack") = {2, 8, 9};')
    assert check() == (0, "")


def test_a_thin_strip_has_no_seam(mesh, check):
    mesh('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1e-4};')
    assert check() == (0, "")


def size_and_centre(cells):
    """The total length or area of some lines or triangles, given by their corners, and the x of their centroid."""
    sides = cells[:, 1:, :2] - cells[:, :1, :2]
    sizes = numpy.linalg.norm(sides[:, 0], axis=1) if cells.shape[1] == 2 else abs(numpy.linalg.det(sides)) / 2
    return pytest.approx((sizes.sum(), numpy.average(cells[:, :, 0].mean(axis=1), weights=sizes)), abs=1e-9)


@pytest.fixture
def grouped_run(tifiss, mesh, check):
    mesh(GROUPED)
    assert check("{group: wire, dirichlet: 1}") == (0, "")
    tifiss("run", "own.yaml")


def test_gmsh_finds_each_group_and_each_triangle_once_in_an_export(tifiss, grouped_run, tmp_path):
    tifiss("export", "own", "-o", "refined.msh")

    def corners(dimension, entities):
        nodes = numpy.concatenate([gmsh.model.mesh.getElements(dimension, entity)[2][0] for entity in entities])
        return numpy.array([gmsh.model.mesh.getNode(node)[0] for node in nodes]).reshape(-1, dimension + 1, 3)

    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.open(str(tmp_path / "refined.msh"))
        found = {}
        for group in gmsh.model.getPhysicalGroups():
            cells = corners(group[0], gmsh.model.getEntitiesForPhysicalGroup(*group))
            found[*group, gmsh.model.getPhysicalName(*group)] = size_and_centre(cells)
        assert found == GROUPS
        assert size_and_centre(corners(2, [-1])) == (2, 1)
    finally:
        gmsh.finalize()


def test_meshio_finds_each_group_by_number_and_name_in_a_vtu_file(tifiss, grouped_run, tmp_path):
    tifiss("export", "own", "-o", "fields.vtu")
    grid = meshio.read(tmp_path / "fields.vtu")

    def where(dimension, array, value):
        kind = {1: "line", 2: "triangle"}[dimension]
        return size_and_centre(grid.points[grid.cells_dict[kind][grid.cell_data_dict[array][kind] == value]])

    for (dimension, number, name), expected in GROUPS.items():
        title = f"{'curve' if dimension == 1 else 'surface'} {number}" + (f": {name}" if name else "")
        assert where(dimension, title, 1) == expected
        assert not name or list(grid.field_data[name]) == [number, dimension]
    # Where groups overlap, a cell has the number of the smaller.
    assert [where(2, "region", number) for number in (20, 30)] == [(1, 0.5), (1, 1.5)]
    assert [where(1, "curve", number) for number in (1, 12, 20)] == [(1, 0), (1, 2), (1, 1)]
