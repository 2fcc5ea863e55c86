//! Keeps a server from holding on to memory that it has freed.

use std::time::Duration;

/// How long mimalloc keeps freed memory for reuse.
pub(super) const DELAY: Duration = Duration::from_secs(1);

/// Linux fills a huge page that is partly in use up again. To be called before anything is loaded.
pub(crate) fn avoid_huge_pages() {
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}

/// Gives freed memory back to the system. mimalloc has no thread of its own, and no safe call for this. It looks
/// at what is due when a thread that has allocated ends.
pub(super) async fn purge_regularly() {
    loop {
        tokio::time::sleep(DELAY).await;
        // Without the thread, the memory only stays a while longer.
        _ = std::thread::Builder::new().spawn(|| drop(std::hint::black_box(Box::new(0_u8))));
    }
}
