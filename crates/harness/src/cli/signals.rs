//! Handling the signals by which a resource limit would end the process without a message. Only Unix has these signals.

/// Makes a write that exceeds `ulimit -f` return an error, as a write to a full disk does.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    {
        static WAS_SIGNALLED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
        // If the handler cannot be registered, the signal ends the process, and the results stay marked as unfinished.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, &WAS_SIGNALLED);
    }
}

/// Makes an abort end the process with the exit code `code` and no core dump. Rust aborts after it has reported a
/// failed allocation.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn exit_instead_of_abort(code: u8) {
    #[cfg(unix)]
    {
        let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
        let _ = signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, code.into(), always);
    }
}
