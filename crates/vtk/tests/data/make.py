"""Writes one small mesh in each encoding and with each kind of cell that VTK's own writer has.

    pip install vtk
    python make.py

Every file has the point data `displacement` = (x + 2y, y*y, z - x).
"""

import vtk

LINEAR = {"triangle": vtk.VTK_TRIANGLE, "quad": vtk.VTK_QUAD, "tetra": vtk.VTK_TETRA, "hexahedron": vtk.VTK_HEXAHEDRON}
QUADRATIC = {
    "triangle6": vtk.vtkQuadraticTriangle,
    "quad8": vtk.vtkQuadraticQuad,
    "quad9": vtk.vtkBiQuadraticQuad,
    "tetra10": vtk.vtkQuadraticTetra,
    "hexahedron20": vtk.vtkQuadraticHexahedron,
    "hexahedron27": vtk.vtkTriQuadraticHexahedron,
}
LAGRANGE = {
    "lagrange-triangle": vtk.VTK_LAGRANGE_TRIANGLE,
    "lagrange-quad": vtk.VTK_LAGRANGE_QUADRILATERAL,
    "lagrange-tetra": vtk.VTK_LAGRANGE_TETRAHEDRON,
    "lagrange-hexahedron": vtk.VTK_LAGRANGE_HEXAHEDRON,
}


def grid(cell_type: int) -> vtk.vtkUnstructuredGrid:
    source = vtk.vtkCellTypeSource()
    source.SetCellType(cell_type)
    source.SetCellOrder(2)
    source.SetBlocksDimensions(2, 1, 1)
    source.SetOutputPrecision(vtk.vtkAlgorithm.DOUBLE_PRECISION)
    source.Update()
    mesh = source.GetOutput()
    mesh.GetPointData().Initialize()
    displacement = vtk.vtkDoubleArray()
    displacement.SetName("displacement")
    displacement.SetNumberOfComponents(3)
    for point in range(mesh.GetNumberOfPoints()):
        x, y, z = mesh.GetPoint(point)
        displacement.InsertNextTuple3(x + 2 * y, y * y, z - x)
    mesh.GetPointData().AddArray(displacement)
    return mesh


def write(name: str, cell_type: int, **settings: object) -> None:
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid(cell_type))
    writer.SetFileName(f"{name}.vtu")
    for setting, value in settings.items():
        getattr(writer, f"Set{setting}")(value)
    writer.Write()


def main() -> None:
    for name, cell_type in (LINEAR | LAGRANGE | {name: cell().GetCellType() for name, cell in QUADRATIC.items()}).items():
        write(f"cell-{name}", cell_type)
    writer = vtk.vtkXMLWriter
    for name, settings in {
        "text": {"DataMode": writer.Ascii},
        "inline": {"DataMode": writer.Binary, "CompressorType": writer.NONE},
        "inline-zlib-64": {"DataMode": writer.Binary, "HeaderType": writer.UInt64},
        "appended": {"CompressorType": writer.NONE},
        "raw": {"EncodeAppendedData": False, "CompressorType": writer.NONE, "HeaderType": writer.UInt64},
        "raw-zlib-blocks": {"EncodeAppendedData": False, "BlockSize": 64},
        "big-endian": {"ByteOrder": writer.BigEndian},
        "lz4": {"CompressorType": writer.LZ4},
        "lzma": {"CompressorType": writer.LZMA},
    }.items():
        write(f"encoding-{name}", vtk.VTK_QUAD, **settings)


if __name__ == "__main__":
    main()
