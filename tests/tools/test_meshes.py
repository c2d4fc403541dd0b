"""Files that Gmsh writes go in, and meshio reads what comes out."""

import json
import random
import subprocess

import gmsh
import meshio
import numpy
import pytest


def outcome(tifiss):
    tifiss("run", "own.yaml", "--set", "stop={iterations: 4}")
    return json.loads(tifiss("show", "own", "--format", "json"))[-1]


def scatter_numbers():
    tags = gmsh.model.mesh.getNodes()[0]
    gmsh.model.mesh.renumberNodes(tags, [10 * (len(tags) - k) + 3 for k in range(len(tags))])


def add_unused_node():
    gmsh.model.mesh.addNodes(2, 1, [99_999], [5, 5, 0])


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("binary", [0, 1])
def test_every_way_of_saving_one_mesh_gives_one_hash(tifiss, mesh, version, binary):
    options = {"MshFileVersion": version, "Binary": binary}
    mesh(**options)
    expected = tifiss("check", "own.yaml")
    variants = [{"ElementOrder": 2}, {"ElementOrder": 3}]
    variants += [{"change": change} for change in (scatter_numbers, add_unused_node, gmsh.model.mesh.reverse)]
    variants += [{"SaveParametric": 1}, {"SaveAll": 1}] if version == 4.1 else []
    for variant in variants:
        mesh(**options, **variant)
        assert tifiss("check", "own.yaml") == expected, variant
    if not binary:
        path = mesh(**options)
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
        assert tifiss("check", "own.yaml") == expected

    # Text holds 16 digits and binary all, so across the formats the results agree but for rounding.
    ours = outcome(tifiss)
    mesh()
    plain = outcome(tifiss)
    assert (ours["dofs"], ours["energy"]) == (plain["dofs"], pytest.approx(plain["energy"], rel=1e-12))


@pytest.mark.parametrize("version", [2.2, 4.1])
def test_groups_give_the_exact_solution_of_two_layers(tifiss, mesh, tmp_path, version):
    geometry = """
        SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence;
        Physical Surface("all", 5) = {1, 2}; Physical Surface("Hard part", 6) = {2};
        Physical Curve("cold", 7) = Curve In BoundingBox {-0.1, -1, -1, 0.1, 2, 1};
        Physical Curve(8) = Curve In BoundingBox {1.9, -1, -1, 2.1, 2, 1};
    """
    mesh(geometry, MshFileVersion=version)
    (tmp_path / "own.yaml").write_text("""
        domain: {shape: file, path: two-materials.msh}
        problem:
          regions: [{group: hard part, diffusion: 4}, {group: all, diffusion: 2}]
          boundary: [{group: cold, dirichlet: 0}, {group: 8, neumann: 1}, {neumann: 0}]
        stop: {iterations: 1}
        probes: [[2, 0.3]]
    """)
    assert outcome(tifiss)["probe_1"] == pytest.approx(1 / 2 + 1 / 4, rel=1e-12)
    (tmp_path / "two-materials.msh").unlink()
    assert "identical" in tifiss("verify", "--strict")


@pytest.mark.parametrize("binary", [0, 1])
def test_quadrilaterals_and_solids_are_refused(tifiss, mesh, binary):
    mesh(RecombineAll=1, Binary=binary)
    assert "quadrilaterals" in tifiss("run", "own.yaml", status=2)
    mesh('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};', dimension=3, Binary=binary)
    assert "3D" in tifiss("run", "own.yaml", status=2)


@pytest.mark.parametrize("version", [2.2, 4.1])
def test_damaged_binary_files_never_crash(command, mesh, tmp_path, version):
    path = mesh(MshFileVersion=version, Binary=1)
    sound, chance, statuses = path.read_bytes(), random.Random(5), set()
    for trial in range(300):
        at = chance.randrange(len(sound) if trial % 2 else 1500)
        path.write_bytes(sound[:at] + (chance.randbytes(4) + sound[at + 4 :] if trial % 5 else b""))
        statuses.add(
            subprocess.run([command, "check", "own.yaml"], cwd=tmp_path, capture_output=True, timeout=20).returncode
        )
    assert 2 in statuses and statuses <= {0, 2}


def test_meshio_reads_the_exports(tifiss, mesh, tmp_path):
    mesh()
    tifiss(
        "run",
        "own.yaml",
        "--set",
        "random={expansion: fourier}",
        "--set",
        "stop={iterations: 3}",
        "--set",
        "probes=[[0.9, 0.2]]",
    )
    last = json.loads(tifiss("show", "own", "--format", "json"))[-1]
    tifiss("export", "own")
    fields = meshio.read(tmp_path / "own-003.vtu")
    assert (len(fields.points), len(fields.cells_dict["triangle"])) == (last["vertices"], last["elements"])
    vertex = numpy.abs(fields.points - [0.9, 0.2, 0]).sum(axis=1).argmin()
    assert fields.point_data["mean"][vertex] == pytest.approx(last["probe_1"], rel=1e-12)
    assert fields.point_data["variance"][vertex] == pytest.approx(last["probe_1_deviation"] ** 2, rel=1e-10)
    # Each inner edge counts for both its triangles.
    assert 1 < (fields.cell_data["indicator"][0] ** 2).sum() / last["spatial_estimate"] ** 2 <= 2

    tifiss("export", "own", "-o", "two-materials.msh")
    exported = meshio.read(tmp_path / "two-materials.msh")
    assert set(exported.field_data) == {"inlet", "outlet", "walls", "steel", "copper"}
    assert numpy.array_equal(exported.cells_dict["triangle"], fields.cells_dict["triangle"])
    tifiss(
        "run", "own.yaml", "--name", "again", "--set", "random={expansion: fourier}", "--set", "stop={iterations: 1}"
    )
    assert json.loads(tifiss("show", "again", "--format", "json"))[0]["energy"] == pytest.approx(
        last["energy"], rel=1e-9
    )
