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
        desk.refuses(&format!("run leader -n 3 --plot {name}"), "ends in .svg, .png, .pdf or .html");
    }
    assert!(desk.run(0, "run leader -n 3 --plot a.cgm").err.contains("written as SVG"));
    assert_eq!(desk.run(0, "run leader -n 3 --plot a").err, "");
}

#[test]
fn one_panel_is_written_for_a_paper_as_svg_or_pdf() {
    let (desk, time) = (Desk::new(), "time leader -n 8,16 --trials 5");
    desk.run(0, &format!("{time} --plot one.svg --panel 1"));
    let svg = desk.read("one.svg");
    assert!(svg.contains(">agents (log scale)<") && !svg.contains("seed") && !svg.contains(">Growth"));
    desk.run(0, &format!("{time} --plot one.pdf --panel 1"));
    let pdf = String::from_utf8_lossy(&std::fs::read(desk.path("one.pdf")).unwrap()).into_owned();
    assert!(pdf.starts_with("%PDF-1.4") && pdf.contains("/MediaBox [0 0 247.5 195]") && pdf.len() > 2000);
    assert!(
        desk.run(2, &format!("{time} --plot none.pdf --panel 4")).err.contains("2  Distribution at n = 16")
    );
    assert!(!desk.path("none.pdf").exists());
}

#[test]
fn the_table_of_a_sweep_is_written_as_latex_with_its_lower_bounds_marked() {
    let desk = Desk::new();
    desk.run(3, "time buffer -n 8,1000 --set buffer-factor=1,4 --trials 5 --max-time 30 --latex table.tex");
    insta::assert_snapshot!(desk.read("table.tex"));
}
