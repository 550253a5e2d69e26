fn main() -> std::process::ExitCode {
    spatial_pp::spp()
}
