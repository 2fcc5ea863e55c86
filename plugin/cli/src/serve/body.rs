//! Receives a request's body into one buffer, so that a large one is held once.

use axum::body::{Body, HttpBody};
use std::pin::Pin;

/// None if it is cut short, or longer than `most` bytes.
pub(super) async fn receive(mut body: Body, most: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    // Memory that nothing has been written to takes no room.
    bytes
        .try_reserve_exact(usize::try_from(body.size_hint().lower()).ok().filter(|&size| size <= most).unwrap_or(0))
        .ok()?;
    while let Some(frame) = std::future::poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await {
        let data = frame.ok()?.into_data().unwrap_or_default();
        if bytes.len() + data.len() > most {
            return None;
        }
        bytes.extend_from_slice(&data);
    }
    Some(bytes)
}
