//! What a command writes is not lost, and destroys nothing.

use crate::support::Desk;

#[cfg(unix)]
#[test]
fn an_output_may_share_a_file_with_standard_output() {
    let desk = Desk::new();
    for flag in ["--labels", "--trace"] {
        let summary = desk.run(0, &format!("run leader -n 9 {flag} apart")).out;
        for name in ["/dev/stdout", "both"] {
            let both = std::fs::File::create(desk.path("both")).unwrap();
            desk.command(&format!("run leader -n 9 {flag} {name}")).stdout(both).status().unwrap();
            assert_eq!(desk.read("both"), desk.read("apart") + &summary, "{flag} {name}");
        }
    }
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let desk = Desk::new();
    desk.write("kept.csv", "precious");
    let mut permissions = desk.path("kept.csv").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("kept.csv"), permissions).unwrap();
    desk.refuses("run leader -n 9 --labels kept.csv", "cannot write kept.csv: it is read-only");
    assert_eq!(desk.read("kept.csv"), "precious");
}

#[cfg(target_os = "linux")]
#[test]
fn one_output_that_fails_costs_no_other() {
    let desk = Desk::new();
    for (command, printed) in [
        ("time leader -n 9 --out /dev/full --csv /dev/full", "median"),
        ("run leader -n 9 --trace /dev/full --labels /dev/full", "Stabilised"),
        ("check leader --variant printed -n 3 --trace /dev/full", "violated"),
    ] {
        let outcome = desk.run(2, &format!("{command} --plot picture.svg"));
        assert!(outcome.out.contains(printed), "{command}: {}", outcome.out);
        assert_eq!(outcome.err.matches("cannot write /dev/full").count(), command.matches("full").count());
        std::fs::remove_file(desk.path("picture.svg")).unwrap();
    }
}

#[test]
fn a_picture_is_not_written_under_another_formats_name_without_a_word() {
    let desk = Desk::new();
    for name in ["a.tex", "a.pgf", "a.TikZ"] {
        desk.refuses(&format!("run leader -n 3 --plot {name}"), "ends in .svg, .png or .html");
    }
    assert!(desk.run(0, "run leader -n 3 --plot a.cgm").err.contains("written as SVG"));
    assert_eq!(desk.run(0, "run leader -n 3 --plot a").err, "");
}
