/** The time that kafkajs takes for one send grows with the square of its records, so large ones would flatter us. */
export const RECORDS_PER_SEND = 500;
