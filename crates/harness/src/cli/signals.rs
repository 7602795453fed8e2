//! Limits that would end the process by a signal, with no word of the cause. Only Unix has them.

/// Makes a write beyond `ulimit -f` fail like one to a full disk.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    {
        static WAS_SIGNALLED: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
        // If this fails the signal ends the process, and the results stay marked as unfinished.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, &WAS_SIGNALLED);
    }
}

/// Rust says that an allocation has failed, and then aborts. This ends the process with `code` and no core dump instead.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn exit_instead_of_abort(code: u8) {
    #[cfg(unix)]
    {
        let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
        let _ = signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, code.into(), always);
    }
}
