//! Names the outputs of several inputs, so that none replaces another.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::Failure;

/// Whether a folder tells Part.nc from part.nc. On Windows, macOS and memory sticks it usually does not.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    Matters,
    IsIgnored,
}

impl Case {
    /// It depends on the drive and not on the system, so it is tried, in the nearest folder that exists.
    pub fn in_folder(folder: &Path) -> Self {
        let existing = folder
            .ancestors()
            .find(|folder| folder.is_dir())
            .unwrap_or(Path::new("."));
        let is_found = |probe: tempfile::NamedTempFile| {
            existing
                .join(
                    probe
                        .path()
                        .file_name()
                        .unwrap_or_default()
                        .to_ascii_uppercase(),
                )
                .exists()
        };
        match tempfile::Builder::new()
            .prefix(".arcwright-")
            .tempfile_in(existing)
            .map(is_found)
        {
            Ok(false) => Self::Matters,
            Ok(true) | Err(_) => Self::IsIgnored,
        }
    }

    fn fold(self, name: &OsStr) -> OsString {
        match self {
            Self::Matters => name.to_owned(),
            Self::IsIgnored => name.to_string_lossy().to_lowercase().into(),
        }
    }
}

/// The output in `folder` for each of `files`. If the stems are the same, a.svg and a.dxf become a.svg.nc and a.dxf.nc.
pub(super) fn outputs(
    files: &[PathBuf],
    folder: &Path,
    extension: &str,
    case: Case,
) -> Result<Vec<PathBuf>, Failure> {
    let stems: Vec<OsString> = files
        .iter()
        .map(|file| case.fold(file.file_stem().unwrap_or_default()))
        .collect();
    let (mut outputs, mut taken) = (Vec::new(), Vec::new());
    for (file, stem) in files.iter().zip(&stems) {
        let is_shared = stems.iter().filter(|other| *other == stem).count() > 1;
        let name = if is_shared {
            file.file_name()
        } else {
            file.file_stem()
        }
        .unwrap_or_default();
        let output = folder.join(name).with_added_extension(extension);
        if taken.contains(&case.fold(name)) {
            return Err(Failure::Usage(format!(
                "two inputs would both be written to {}",
                output.display()
            )));
        }
        taken.push(case.fold(name));
        outputs.push(output);
    }
    Ok(outputs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(files: [&str; 2], case: Case) -> Option<Vec<PathBuf>> {
        outputs(&files.map(PathBuf::from), Path::new(""), "nc", case).ok()
    }

    #[test]
    fn names_that_differ_only_in_case_never_replace_each_other() {
        assert_eq!(
            named(["Öse.svg", "öse.dxf"], Case::Matters).unwrap(),
            ["Öse.nc", "öse.nc"].map(PathBuf::from)
        );
        assert_eq!(
            named(["Öse.svg", "öse.dxf"], Case::IsIgnored).unwrap(),
            ["Öse.svg.nc", "öse.dxf.nc"].map(PathBuf::from)
        );
        assert_eq!(named(["a/Part.svg", "b/part.SVG"], Case::IsIgnored), None);
    }

    #[test]
    fn the_trial_of_a_folder_agrees_with_its_files_and_leaves_none() {
        let folder = tempfile::tempdir().unwrap();
        let case = Case::in_folder(&folder.path().join("not/yet"));
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        std::fs::write(folder.path().join("a"), "").unwrap();
        assert_eq!(case == Case::IsIgnored, folder.path().join("A").exists());
    }
}
