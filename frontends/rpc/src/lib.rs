//! Serves the API on stdio, sockets and TCP.
