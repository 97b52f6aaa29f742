"""Run by ParaView's Python, in a folder that has the output of shear.toml and bead.toml from 1 rank and from 3."""

import math
import sys
import unittest

from paraview import servermanager, simple


def fetch(source, time):
    source.UpdatePipeline(time)
    return servermanager.Fetch(source)


def cell_at(image, point):
    indices, within = [0, 0, 0], [0.0, 0.0, 0.0]
    assert image.ComputeStructuredCoordinates(point, indices, within), point
    return image.ComputeCellId(indices)


class OneRank(unittest.TestCase):
    ranks = 1

    def open(self, case, name):
        reader = simple.OpenDataFile(f"{case}-{self.ranks}/{name}")
        self.assertIsNotNone(reader)
        return reader

    def assert_close(self, values, expected, margin):
        for value, wanted in zip(values, expected, strict=True):
            self.assertAlmostEqual(value, wanted, delta=margin)

    def test_the_fields_have_their_times_and_places_in_si(self):
        fields = self.open("shear", "fields.pvd")
        self.assert_close(list(fields.TimestepValues), [0, 0.025, 0.05, 0.075, 0.1], 1e-4)
        image = fetch(fields, 0.1)
        self.assert_close(image.GetBounds(), [-4e-6, 8e-6, 6e-6, 14e-6, 0, 16e-6], 1e-12)
        velocity = image.GetCellData().GetArray("velocity")
        for z in range(1, 16, 2):
            for x in (-3e-6, 1e-6, 7e-6):
                cell = cell_at(image, (x, 13e-6, z * 1e-6))
                self.assert_close(velocity.GetTuple(cell), [1.5e-4 * z, 0.3e-4 * z, 0], 1e-8)

    def test_paraview_names_the_components_of_the_stress_as_they_are_meant(self):
        fields = self.open("shear", "fields.pvd")
        fields.UpdatePipeline(0.1)
        stress = fields.CellData["polymer_stress"]
        # Steady shear at 150/s along x and 30/s along y, with the gradient along z.
        exact = {"XX": 0.225, "YY": 0.009, "ZZ": 0, "XY": 0.045, "YZ": 0.03, "XZ": 0.15}
        self.assertEqual(stress.GetNumberOfComponents(), 6)
        for index in range(6):
            self.assert_close(stress.GetRange(index), 2 * [exact[stress.GetComponentName(index)]], 1e-5)

    def test_the_particle_moves_with_its_cells(self):
        particles, fields = self.open("bead", "particles.pvd"), self.open("bead", "fields.pvd")
        for source in (particles, fields):
            self.assert_close(list(source.TimestepValues), [0, 0.005, 0.01], 1e-12)
        for time in particles.TimestepValues:
            points, image = fetch(particles, time), fetch(fields, time)
            data = points.GetPointData()
            x = 20e-6 + 1e-3 * time
            self.assert_close(points.GetPoint(0), [x, 12e-6, 0], 1e-12)
            self.assert_close(data.GetArray("radius").GetTuple(0), [4e-6], 1e-12)
            self.assert_close(data.GetArray("velocity").GetTuple(0), [1e-3, 0, 0], 1e-12)
            self.assert_close(data.GetArray("angular_velocity").GetTuple(0), [0, 0, 50], 1e-9)
            turn = [math.cos(25 * time), 0, 0, math.sin(25 * time)]
            self.assert_close(data.GetArray("orientation").GetTuple(0), turn, 1e-6)
            cell_map = image.GetCellData().GetArray("cell_map")
            owners = [cell_map.GetValue(cell_at(image, (x + dx * 1e-6, 12.5e-6, 0))) for dx in (-5.5, -2.5, 2.5, 5.5)]
            self.assertEqual(owners, [0, -1, -1, 0])

    def test_a_frame_opens_alone(self):
        frame = self.open("bead", "fields_000001000." + ("vti" if self.ranks == 1 else "pvti"))
        frame.UpdatePipeline()
        self.assertEqual(frame.GetDataInformation().GetNumberOfCells(), 48 * 24)
        self.assertEqual(sorted(frame.CellData.keys()), ["cell_map", "polymer_stress", "pressure", "velocity"])
        self.assertEqual(fetch(self.open("bead", "particles_000001000.vtp"), 0).GetNumberOfPoints(), 1)

    def test_the_tables_and_the_preview_open(self):
        for name in ("series.csv", "trajectories.csv"):
            table = fetch(self.open("bead", name), 0)
            self.assertAlmostEqual(table.GetValueByName(table.GetNumberOfRows() - 1, "time").ToDouble(), 0.01)
        picture = fetch(simple.PNGSeriesReader(FileNames=[f"bead-{self.ranks}/preview.png"]), 0)
        self.assertGreater(min(picture.GetDimensions()[:2]), 100)


class ThreeRanks(OneRank):
    ranks = 3


if __name__ == "__main__":
    # ParaView replaces the standard streams.
    unittest.main(argv=["paraview_test"], testRunner=unittest.TextTestRunner(stream=sys.__stderr__))
