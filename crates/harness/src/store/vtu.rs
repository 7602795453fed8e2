//! VTK's XML formats, for ParaView.

use base64::prelude::{BASE64_STANDARD, Engine};
use indexmap::IndexMap;
use tipfield_laws::{Hypothesis, XX, XY, XZ, YY, YZ, ZZ};
use tipfield_results::Quantity;
use tipfield_results::text::xml;
use tipfield_solver::{RecoveredFields, Solution};
use tipfield_vtk::{cell_type, vtk_order};

const STRESS: &str = "stress";
const STRAIN: &str = "strain";
const REGION: &str = "region";
/// The components of a symmetric tensor, in VTK's order.
const COMPONENTS: [usize; 6] = [XX, YY, ZZ, XY, YZ, XZ];

/// An array in VTK's inline binary form: its length in bytes and then its values, in Base64.
fn array<const N: usize>(kind: &str, name: &str, components: usize, values: impl Iterator<Item = [u8; N]>) -> String {
    let mut bytes: Vec<u8> = [0; 8].into_iter().chain(values.flatten()).collect();
    let length = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&length.to_le_bytes());
    let components = if components > 1 { format!(" NumberOfComponents=\"{components}\"") } else { String::new() };
    format!(
        "<DataArray type=\"{kind}\" Name=\"{}\"{components} format=\"binary\">{}</DataArray>\n",
        xml(name),
        BASE64_STANDARD.encode(bytes)
    )
}

fn vectors(name: &str, values: impl Iterator<Item = [f64; 3]>) -> String {
    array("Float64", name, 3, values.flatten().map(f64::to_le_bytes))
}

/// The data arrays of each field as a scalar, and of the stress and the strain as symmetric tensors. `field` gives the
/// values of the field with a given name.
fn fields(names: &[String], field: impl Fn(&str) -> Option<Vec<f64>>) -> String {
    let mut arrays = String::new();
    for name in names {
        if let Some(values) = field(name).filter(|values| values.iter().all(|value| value.is_finite())) {
            arrays += &array("Float64", name, 1, values.into_iter().map(f64::to_le_bytes));
        }
    }
    for (name, components) in [(STRESS, Quantity::STRESS), (STRAIN, Quantity::STRAIN)] {
        // A component that the hypothesis does not report is zero.
        let columns = COMPONENTS.map(|component| field(components[component].key).unwrap_or_default());
        let count = columns.iter().map(Vec::len).max().unwrap_or_default();
        let values = (0..6 * count).map(|index| columns[index % 6].get(index / 6).copied().unwrap_or_default());
        arrays += &array("Float64", &tensor_name(name, names), 6, values.map(f64::to_le_bytes));
    }
    arrays
}

/// The array name of the stress or strain tensor. If an output of the law has that name, the tensor gets a suffix.
fn tensor_name(name: &str, fields: &[String]) -> String {
    if fields.iter().any(|field| field == name) { format!("{name} tensor") } else { name.to_owned() }
}

fn swept_values(sweep: &IndexMap<String, f64>) -> String {
    let mut arrays = String::new();
    for (name, value) in sweep {
        let attributes = format!("type=\"Float64\" Name=\"{}\" NumberOfTuples=\"1\"", xml(name));
        arrays += &format!("<DataArray {attributes} format=\"ascii\">{value:e}</DataArray>\n");
    }
    arrays
}

/// The text of a `.vtu` file, with the displacement and the recovered fields at the nodes, the cell averages of the
/// fields, and the swept values.
///
/// Each region has its own copy of the nodes on a material interface, so that fields can be discontinuous there.
pub fn grid(solution: &Solution, sweep: &IndexMap<String, f64>) -> String {
    let recovered = solution.recovered_fields();
    let RecoveredFields { nodes, cells, .. } = &recovered;
    let mut connectivity: Vec<u32> = Vec::new();
    let mut ends = Vec::new();
    for cell in cells {
        connectivity.extend(vtk_order(cell.shape).iter().map(|&local| cell.nodes()[local]));
        ends.push(connectivity.len() as u32);
    }

    let mut file = "<?xml version=\"1.0\"?>\n\
        <VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
        .to_owned();
    file += &format!("<UnstructuredGrid>\n<FieldData>\n{}</FieldData>\n", swept_values(sweep));
    file += &format!("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n", nodes.len(), cells.len());
    file += "<Points>\n";
    file += &vectors("Points", nodes.iter().map(|&node| solution.mesh().nodes()[node]));
    file += "</Points>\n<Cells>\n";
    file += &array("Int32", "connectivity", 1, connectivity.into_iter().map(u32::to_le_bytes));
    file += &array("Int32", "offsets", 1, ends.into_iter().map(u32::to_le_bytes));
    file += &array("UInt8", "types", 1, cells.iter().map(|cell| [cell_type(cell.shape)]));
    let averages = solution.cell_averages();
    let tensors = format!("Tensors=\"{}\"", tensor_name(STRESS, &averages.fields));
    file += &format!("</Cells>\n<PointData Vectors=\"displacement\" {tensors}>\n");
    let in_space = |u: [f64; 3]| if solution.hypothesis() == Hypothesis::AntiPlane { [0.0, 0.0, u[0]] } else { u };
    file += &vectors("displacement", nodes.iter().map(|&node| in_space(solution.displacements()[node])));
    let region_map = &solution.body().region_map;
    // A field that has a range is NaN only in the regions that lack it.
    let zero_where_absent = |key: &str, values: Vec<f64>| match solution.range(key).filter(|_| region_map.has_regions())
    {
        Some(_) => values.into_iter().map(|value| if value.is_nan() { 0.0 } else { value }).collect(),
        None => values,
    };
    // An output of the law that is named `displacement` would hide the displacement vector.
    file += &fields(&averages.fields, |key| {
        Some(zero_where_absent(key, recovered.field(key).filter(|_| key != "displacement")?))
    });
    file += &format!("</PointData>\n<CellData {tensors}>\n");
    file += &fields(&averages.fields, |key| {
        Some(zero_where_absent(key, averages.means(averages.field_index(key)?).collect()))
    });
    if region_map.has_regions() && averages.field_index(REGION).is_none() {
        file +=
            &array("Int32", REGION, 1, (0..cells.len()).map(|cell| (region_map.region_of(cell) as u32).to_le_bytes()));
    }
    file + "</CellData>\n</Piece></UnstructuredGrid>\n</VTKFile>\n"
}

pub fn collection(files: impl Iterator<Item = (f64, String)>) -> String {
    let sets: String = files
        .map(|(time, file)| format!("<DataSet timestep=\"{time}\" part=\"0\" file=\"{}\"/>\n", xml(&file)))
        .collect();
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n\
         <Collection>\n{sets}</Collection>\n</VTKFile>\n"
    )
}
