// Labels and Stateright's paths are millions of small allocations, read at random.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    spatial_pp::spp()
}
