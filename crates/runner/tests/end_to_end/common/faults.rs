//! Makes system calls fail in a child, as they do on some file systems.
#![allow(unsafe_code, reason = "system calls")]

use std::os::unix::process::CommandExt;
use std::process::Command;

use libc::{BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_LD, BPF_RET, BPF_W, c_long, sock_filter};

/// The `calls` give `errno`, unless they are on one of the descriptors that start a process.
pub(crate) fn failing(mut command: Command, calls: &[c_long], errno: i32) -> Command {
    const FIRST_ARGUMENT: u32 = if cfg!(target_endian = "little") { 16 } else { 20 };
    let step = |code: u32, k: u32, jf: u8| sock_filter { code: code as u16, jt: 0, jf, k };
    let rule = |&call: &c_long| {
        [
            step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
            step(BPF_JMP | BPF_JEQ, call as u32, 3),
            step(BPF_LD | BPF_W | BPF_ABS, FIRST_ARGUMENT, 0),
            step(BPF_JMP | BPF_JGE, 4, 1),
            step(BPF_RET, libc::SECCOMP_RET_ERRNO | errno as u32, 0),
        ]
    };
    let mut steps: Vec<_> = calls.iter().flat_map(rule).collect();
    steps.push(step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0));
    // SAFETY: `fcntl` and `prctl` are safe between fork and exec, and the filter outlives the call.
    unsafe {
        command.pre_exec(move || {
            // The loader must get descriptor 3, which a parent such as `time -o` may have left open.
            libc::fcntl(3, libc::F_SETFD, libc::FD_CLOEXEC);
            let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
            match libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
                | libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &raw const filter)
            {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        });
    }
    command
}
