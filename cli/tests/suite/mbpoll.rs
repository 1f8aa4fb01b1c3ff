//! An independent Modbus master at the addresses in the manuals' examples.

use std::process::Command;

use crate::folder_with;
use crate::servers::{Server, null_modem};

const COILS: u8 = 0;
const INPUTS: u8 = 1;
const INPUT_WORDS: u8 = 3;
const WORDS: u8 = 4;

struct Master {
    server: Server,
    arguments: Vec<String>,
}

impl Master {
    fn run(&self, table: u8, number: u16, options: &str, values: &[u16]) -> Vec<u16> {
        let options = format!("-a 1 -0 -1 -o 5 -t {table} -r {number} {options}");
        let output = Command::new("mbpoll")
            .args(options.split_whitespace())
            .args(&self.arguments)
            .args(values.iter().map(u16::to_string))
            .output();
        let output = output.expect("mbpoll is installed");
        assert!(output.status.success(), "{options}: {}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8(output.stdout).unwrap();
        text.lines()
            .filter(|line| line.starts_with('['))
            .map(|line| line.split_whitespace().nth(1).unwrap().parse().unwrap())
            .collect()
    }

    fn read(&self, table: u8, number: u16, count: u16) -> Vec<u16> {
        self.run(table, number, &format!("-c {count}"), &[])
    }

    /// Which of the bits are on, counted from 1.
    fn bits_on(&self, table: u8, number: u16, count: u16) -> Vec<u16> {
        (1..)
            .zip(self.read(table, number, count))
            .filter(|&(_, bit)| bit == 1)
            .map(|(point, _)| point)
            .collect()
    }

    fn write(&self, table: u8, number: u16, values: &[u16]) {
        self.run(table, number, "", values);
    }
}

fn over_tcp_and_rtu(program: &str, check: fn(&Master)) {
    for is_tcp in [true, false] {
        let folder = folder_with(&[("a.equ", program.as_bytes())]);
        let _cable = null_modem(folder.path());
        let server = Server::start(&folder, "serve a.equ --tcp 0 --serial far");
        let (host, port) = server.address.split_once(':').unwrap();
        let near = folder.path().join("near");
        let arguments = if is_tcp {
            vec!["-m", "tcp", "-p", port, host]
        } else {
            vec!["-m", "rtu", "-b", "115200", "-P", "none", near.to_str().unwrap()]
        };
        check(&Master { arguments: arguments.into_iter().map(str::to_owned).collect(), server });
    }
}

#[test]
#[ignore = "needs mbpoll and socat; scripts/test runs it"]
fn the_modern_examples() {
    for target in ["mcp4", "dfcp4"] {
        let program = format!(
            "// target: {target}\nADDRESS = (1)\nCOM1 = (FXPXT, MODBUS)\nLAN1 = (FXPXT, MODBUS)\nO25.2 = I43.3\nV328 = I60.1"
        );
        over_tcp_and_rtu(&program, |master| {
            master.write(WORDS, 43, &[0b100]);
            master.write(WORDS, 57, &[0b10, 0, 0, 1]);
            assert_eq!(master.bits_on(COILS, 400, 16), [2]);
            assert_eq!(master.bits_on(INPUTS, 688, 16), [3]);
            assert_eq!(master.bits_on(INPUTS, 912, 64), [2, 49]);
            assert_eq!(
                [master.read(WORDS, 537, 1), master.read(INPUT_WORDS, 57, 4), master.read(WORDS, 1173, 1)]
                    .concat(),
                [2, 2, 0, 0, 1, 1 << 7]
            );
            master.write(COILS, 1794, &[1]);
            master.write(COILS, 16_384 + 99, &[1]);
            assert_eq!(master.server.values("O29.3 V100"), [1, 1]);
            master.write(WORDS, 541, &[0x0F, 1]);
            master.write(WORDS, 1199, &[1 << 14]);
            master.write(WORDS, 3094, &[157]);
            assert_eq!(master.server.values("AO29 O30.1 V751 C22"), [0x0F, 1, 1, 157]);
            master.write(WORDS, 1920, &[0, 54]);
            assert_eq!(master.read(WORDS, 1921, 1), [54]);
        });
    }
}

#[test]
#[ignore = "needs mbpoll and socat; scripts/test runs it"]
fn the_mcp_plus_examples() {
    over_tcp_and_rtu(
        "// target: mcp-plus\nADDRESS = 1\nPROTOCOL = MODBUS\nO25.2 = I43.3\nV328 = I60.1",
        |master| {
            master.write(WORDS, 43, &[0b100]);
            master.write(WORDS, 57, &[0b10, 0, 0, 1]);
            assert_eq!(master.bits_on(COILS, 192, 8), [2]);
            assert_eq!(master.bits_on(INPUTS, 336, 8), [3]);
            assert_eq!(master.bits_on(INPUTS, 448, 32), [2, 25]);
            assert_eq!([master.read(WORDS, 153, 1), master.read(WORDS, 297, 1)].concat(), [2, 1 << 7]);
            master.write(COILS, 226, &[1]);
            master.write(COILS, 232, &[1, 0, 1]);
            assert_eq!(master.server.values("O29 O30"), [0b100, 0b101]);
            master.write(WORDS, 157, &[0x0F]);
            master.write(WORDS, 606, &[1 << 6]);
            master.write(WORDS, 1302, &[157]);
            assert_eq!(master.server.values("O29 V751 #C22"), [0x0F, 1, 157]);
        },
    );
}
