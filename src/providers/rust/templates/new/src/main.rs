use std::io::{Read, Result, Write};
use std::net::{TcpListener, TcpStream};

const ANSWER: &[u8] = b"HTTP/1.0 200 OK\r\n\r\nHello from @NAME@\n";

fn answer(mut client: TcpStream) -> Result<()> {
    if client.read(&mut [0; 1024])? > 0 {
        client.write_all(ANSWER)?;
    }
    Ok(())
}

fn main() -> Result<()> {
    for client in TcpListener::bind("0.0.0.0:8766")?.incoming() {
        if let Err(failure) = client.and_then(answer) {
            eprintln!("{}", failure);
        }
    }
    Ok(())
}
