//! What happens to a request on its way to a firm's service and back.

mod routing;
